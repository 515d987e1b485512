import { type Versioned, versionedOf } from './item.ts';
import { keys } from './keys.ts';
import { getVersioned, queryAll } from './read.ts';
import type { Table } from './table.ts';

/** An account that a marketplace record has reached. It stays when the account leaves, so that a return revives. */
export interface Member {
  account: string;
  subscriptionId: string;
  isLive: boolean;
}

export function loadMember(table: Table, recordId: string, account: string): Promise<Versioned<Member> | undefined> {
  return getVersioned(table, keys.member(recordId, account));
}

export async function loadMembers(table: Table, recordId: string): Promise<Member[]> {
  return (await queryAll(table, keys.member(recordId))).map((item) => versionedOf<Member>(item).value);
}
