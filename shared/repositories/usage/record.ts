import { Problem } from '../../domain/basics/problem.ts';
import { SECOND } from '../../domain/basics/time.ts';
import type { Access } from '../../domain/metering/access.ts';
import { replayOr, resultIn } from '../../table/receipts.ts';
import { commit } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { loadMeterAndLine } from '../meters/read.ts';
import { meterWrites } from '../meters/write.ts';
import { type Applied, applyOrder, type UsageResult } from './serve.ts';
import { isWaiting, type UsageOrder } from './tickets.ts';
import { takeTurn } from './wait.ts';

/** Waiting longer would let one meter use up the region's Lambda concurrency. */
const TURN = 5 * SECOND;

/** A lone caller's way: one read and one write. Undefined if others are waiting or came first. */
async function tryAlone(context: AccountContext, order: UsageOrder): Promise<Access | undefined> {
  const { table } = context;
  const { usage, receipt } = order;
  const read = await loadMeterAndLine(context, usage.type.meter, 1);
  const now = Date.now();
  let applied: Applied;
  try {
    applied = applyOrder(context, read.meter, order, now);
  } catch (error) {
    // An earlier attempt that has left a ticket may yet be applied, so the line must settle that first.
    if (read.line.length > 0 && (await isWaiting(table, context.account, order))) return undefined;
    // Any other refusal needs no turn: it is true of the meter as it was read.
    return (await replayOr<UsageResult>(table, receipt, error)).body;
  }
  if (read.line.length > 0) return undefined;
  const { isApplied, blocker } = await commit(table, [
    ...meterWrites(context, read, applied.meter, now),
    ...applied.writes,
  ]);
  if (receipt && blocker) return resultIn<UsageResult>({ data: blocker }, receipt).body;
  return isApplied ? applied.access : undefined;
}

/** Checks and records in one atomic step, once for each key, and answers with the access after it. */
export async function saveUsage(context: AccountContext, order: UsageOrder): Promise<Access> {
  const deadline = performance.now() + Math.min(TURN, context.table.timeLeft());
  let access = await tryAlone(context, order);
  while (!access && performance.now() < deadline) access = await takeTurn(context, order, deadline);
  if (access) return access;
  throw new Problem('unavailable', { reason: 'The meter is too busy; nothing was recorded' });
}
