import type { Config } from '../domain/config.ts';
import type { Actor } from '../domain/metadata.ts';
import type { Table } from './table.ts';

/** What a request or a job hands to the repositories. */
export interface Context {
  table: Table;
  config: Config;
  actor: Actor;
}

export interface AccountContext extends Context {
  account: string;
}
