import type { Grant } from '../domain/grant.ts';
import { emptyMeter, type Meter } from '../domain/meter.ts';
import { contentOf, type Item } from './item.ts';
import { keys, type Prefix } from './keys.ts';
import { queryAll } from './read.ts';
import { AFTER_RACE, backOff } from './retry.ts';
import type { Table } from './table.ts';

export interface StoredMeter {
  meter: Meter;
  /** Counts the writes of the meter's count and accruals. */
  revision: number;
  /** The sum of its grants' stamps, so it changes whenever they do. */
  stamp: number;
  /** When its closing job is due. */
  closeAt?: number;
}

export function storedMeterOf(type: string, head?: Item, grants: readonly Grant[] = []): StoredMeter {
  return {
    meter: { ...emptyMeter(type), ...(head && contentOf<Meter>(head)), asOf: Number(head?.asOf ?? 0), grants },
    revision: Number(head?.revision ?? 0),
    stamp: Number(head?.stamp ?? 0),
    closeAt: head?.closeAt as number | undefined,
  };
}

/** Undefined if the items are from both sides of a transaction. */
function assemble(items: readonly Item[]): Map<string, StoredMeter> | undefined {
  const groups = new Map<string, { head?: Item; grants: Grant[]; stamp: number }>();
  for (const item of items) {
    const [, type = '', grantId] = item.sk.split('#');
    const group = groups.get(type) ?? { grants: [], stamp: 0 };
    groups.set(type, group);
    if (grantId) {
      group.grants.push(contentOf<Grant>(item));
      group.stamp += Number(item.stamp);
    } else {
      group.head = item;
    }
  }
  const meters = new Map<string, StoredMeter>();
  for (const [type, { head, grants, stamp }] of groups) {
    const stored = storedMeterOf(type, head, grants);
    if (stored.stamp !== stamp) return undefined;
    meters.set(type, stored);
  }
  return meters;
}

/** A query is no snapshot: it can see a meter after a transaction and a grant before it. The stamps show that. */
async function readMeters(table: Table, prefix: Prefix): Promise<Map<string, StoredMeter>> {
  const wait = backOff(AFTER_RACE, table.timeLeft);
  for (;;) {
    const meters = assemble(await queryAll(table, prefix));
    if (meters) return meters;
    await wait(new Error('A meter and its grants did not agree'));
  }
}

export async function loadMeter(table: Table, account: string, type: string): Promise<StoredMeter> {
  return (await readMeters(table, keys.meter(account, type))).get(type) ?? storedMeterOf(type);
}

export async function loadMeters(table: Table, account: string): Promise<Meter[]> {
  return [...(await readMeters(table, keys.meters(account))).values()].map(({ meter }) => meter);
}
