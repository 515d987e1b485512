import { randomUUID } from 'node:crypto';
import { TransactWriteCommand, type TransactWriteCommandInput } from '@aws-sdk/lib-dynamodb';
import { expressionsOf, type Write } from './item.ts';
import { AFTER_RACE, backOff, failedCondition, isUncertain, metConflict, type Pace } from './retry.ts';
import type { Table } from './table.ts';

type TransactItem = NonNullable<TransactWriteCommandInput['TransactItems']>[number];

function toTransactItem(TableName: string, write: Write): TransactItem {
  const changes = 'changes' in write ? write.changes : undefined;
  const common = { TableName, ConditionExpression: write.when, ...expressionsOf(write.values, write.when, changes) };
  if ('put' in write) return { Put: { ...common, Item: write.put } };
  if ('update' in write) return { Update: { ...common, Key: write.update, UpdateExpression: changes } };
  if ('delete' in write) return { Delete: { ...common, Key: write.delete } };
  return { ConditionCheck: { ...common, Key: write.check } };
}

/**
 * Applies the writes together and once. False if another writer came first, and then nothing was applied.
 *
 * After a lost answer the very same request is sent until DynamoDB says what became of it: for ten minutes, a
 * repeated `ClientRequestToken` gives the first success again and changes nothing.
 */
export async function commit(table: Table, writes: readonly Write[]): Promise<boolean> {
  const input = {
    ClientRequestToken: randomUUID(),
    TransactItems: writes.map((write) => toTransactItem(table.name, write)),
  };
  let mayBeApplied = false;
  const shouldResend = (error: unknown): boolean => {
    mayBeApplied ||= isUncertain(error);
    return mayBeApplied || !metConflict(error);
  };
  try {
    await table.call((client) => client.send(new TransactWriteCommand(input)), shouldResend);
    return true;
  } catch (error) {
    if (failedCondition(error) || metConflict(error)) return false;
    throw error;
  }
}

export interface Decision<T> {
  writes: readonly Write[];
  result: T;
}

/** Reads, decides and commits, from the start again for as long as other writers come first. */
export async function transact<T>(
  table: Table,
  decide: (now: number) => Promise<Decision<T>>,
  pace: Pace = AFTER_RACE,
): Promise<T> {
  const wait = backOff(pace, table.timeLeft);
  for (;;) {
    const { writes, result } = await decide(Date.now());
    if (writes.length === 0 || (await commit(table, writes))) return result;
    await wait(new Error('Other writers kept coming first'));
  }
}

/** `transact` for a change that has no result. */
export function change(table: Table, decide: (now: number) => Promise<readonly Write[]>): Promise<undefined> {
  return transact(table, async (now) => ({ writes: await decide(now), result: undefined }));
}
