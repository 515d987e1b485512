// What is kept about the deployment's Stripe account as a whole.

import { UpdateCommand } from '@aws-sdk/lib-dynamodb';
import { DAY, MINUTE } from '../../domain/basics/time.ts';
import { expressionsOf, replace, type Versioned } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { keys } from '../../table/keys.ts';
import { FORMAT_VERSION } from '../../table/layout.ts';
import { getVersioned } from '../../table/read.ts';
import { failedCondition } from '../../table/retry.ts';
import type { Table } from '../../table/table.ts';
import { transact } from '../../table/write.ts';

export type Mode = 'test' | 'live';

/** By table. A mode never changes, so an instance reads it only until it has found it. */
const modes = new Map<string, Mode>();

/** The mode of the customers whose ids are stored. */
export async function loadMode(table: Table): Promise<Mode | undefined> {
  const mode = modes.get(table.name) ?? (await getVersioned<{ mode: Mode }>(table, keys.stripe('MODE')))?.value.mode;
  if (mode) modes.set(table.name, mode);
  return mode;
}

export function noteMode(table: Table, mode: Mode): Promise<undefined> {
  return transact(table, async () => ({
    writes: (await loadMode(table)) ? [] : [replace(keys.stripe('MODE'), undefined, { mode })],
    result: undefined,
  }));
}

export interface Watch {
  /** Refunds and disputes from before this are never recorded: the vendor has dealt with them by other means. */
  since: number;
  /** Those up to here have been listed. */
  readUntil: number;
}

/** The first call starts the daily reading of refunds and disputes. */
export function loadWatch(table: Table): Promise<Versioned<Watch>> {
  return transact(table, async (now) => {
    const read = await getVersioned<Watch>(table, keys.stripe('RETURNS'));
    if (read) return { writes: [], result: read };
    const value = { since: now, readUntil: now };
    const writes = [
      replace(keys.stripe('RETURNS'), undefined, value),
      schedule({ kind: 'recent', owner: 'stripe' }, now + DAY, now),
    ];
    return { writes, result: { value, revision: 1 } };
  });
}

/**
 * The start of the first minute that has room for one more account. A counter and no transaction, since every account
 * may ask at once. A lost answer wastes a turn, and no more.
 */
export async function takeTurn(table: Table, perMinute: number, now: number): Promise<number> {
  const [thisMinute, step] = [Math.floor(now / MINUTE) * MINUTE, Math.ceil(MINUTE / perMinute)];
  const update = async (changes: string, when: string, values: Record<string, number>): Promise<number | undefined> => {
    const input = {
      TableName: table.name,
      Key: keys.stripe('PACE'),
      UpdateExpression: `SET #format = :format, ${changes}`,
      ConditionExpression: when,
      ReturnValues: 'ALL_NEW' as const,
      ...expressionsOf({ ':format': FORMAT_VERSION, ':minute': thisMinute, ...values }, '#format', changes, when),
    };
    try {
      return (await table.write((client) => client.send(new UpdateCommand(input)))).Attributes?.next;
    } catch (error) {
      if (failedCondition(error)) return undefined;
      throw error;
    }
  };
  for (;;) {
    const next =
      (await update('#next = #next + :step', '#next > :minute', { ':step': step })) ??
      (await update('#next = :next', 'attribute_not_exists(#next) OR #next <= :minute', {
        ':next': thisMinute + step,
      }));
    if (next !== undefined) return Math.floor((next - step) / MINUTE) * MINUTE;
  }
}
