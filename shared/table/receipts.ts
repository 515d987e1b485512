import { canonicalJson } from '../domain/canonical.ts';
import { digest } from '../domain/ids.ts';
import { fieldProblem, Problem } from '../domain/problem.ts';
import { DAY } from '../domain/time.ts';
import { contentOf, expiryOf, itemOf } from './item.ts';
import { type Key, keys } from './keys.ts';
import { getItem } from './read.ts';
import type { Pace } from './retry.ts';
import type { Table } from './table.ts';
import { type Decision, transact } from './write.ts';

const RETENTION = 7 * DAY;

export interface IdempotentCall {
  table: Table;
  account: string;
  operation: { name: string };
  idempotencyKey?: string;
  body: unknown;
}

interface Receipt<T> {
  request: string;
  result: T;
}

async function findReceipt<T>(table: Table, key: Key, request: string): Promise<Receipt<T> | undefined> {
  const item = await getItem(table, key);
  // DynamoDB removes expired items days late.
  if (!item || Number(item.validUntil) <= Date.now()) return undefined;
  const receipt = contentOf<Receipt<T>>(item);
  if (receipt.request !== request)
    throw fieldProblem('conflict', 'Idempotency-Key', 'This key was used with another body');
  return receipt;
}

/**
 * `transact`, applied once for each `Idempotency-Key`. The receipt commits with the change. It is read only after a
 * refusal or a lost race, so a first request costs no extra call.
 */
export function transactOnce<T>(
  call: IdempotentCall,
  decide: (now: number) => Promise<Decision<T>>,
  pace?: Pace,
): Promise<T> {
  const { table, idempotencyKey } = call;
  if (idempotencyKey === undefined) return transact(table, decide, pace);

  const key = keys.receipt(call.account, digest(call.operation.name, idempotencyKey));
  const request = digest(canonicalJson(call.body));
  let isFirstAttempt = true;

  const decideOnce = async (now: number): Promise<Decision<T>> => {
    const earlier = isFirstAttempt ? undefined : await findReceipt<T>(table, key, request);
    if (earlier) return { writes: [], result: earlier.result };
    isFirstAttempt = false;
    try {
      const { writes, result } = await decide(now);
      const validUntil = now + RETENTION;
      const put = itemOf(key, { request, result }, { validUntil, expiresAt: expiryOf(validUntil) });
      const when = 'attribute_not_exists(#pk) OR #validUntil <= :now';
      return { writes: [...writes, { put, when, values: { ':now': now } }], result };
    } catch (error) {
      // The first success may be the very reason for this refusal.
      const receipt = error instanceof Problem ? await findReceipt<T>(table, key, request) : undefined;
      if (!receipt) throw error;
      return { writes: [], result: receipt.result };
    }
  };
  return transact(table, decideOnce, pace);
}
