import { Problem } from '../../domain/basics/problem.ts';
import type { Access } from '../../domain/metering/access.ts';
import type { Meter } from '../../domain/metering/meter.ts';
import { settle } from '../../domain/metering/settle.ts';
import { recordUsage } from '../../domain/metering/usage.ts';
import type { Write } from '../../table/item.ts';
import { nameOf, receiptWrite, usedClaims } from '../../table/receipts.ts';
import { commit, MOST_WRITES } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { wakeDirectory } from '../directory/wake.ts';
import { loadMeterAndLine } from '../meters/read.ts';
import { announcementWrites, meterWrites } from '../meters/write.ts';
import { type Answer, putAnswer, type Ticket, takeTicket, type UsageOrder } from './tickets.ts';

/** Each takes two writes at least. */
const MOST_TICKETS = MOST_WRITES / 2;

/** What a receipt of usage holds. */
export interface UsageResult {
  body: Access;
}

export interface Applied {
  meter: Meter;
  access: Access;
  /** Its events, its jobs and its receipt. */
  writes: Write[];
}

/** The one rule for usage, whether its own caller applies it or another does. */
export function applyOrder(context: AccountContext, before: Meter, order: UsageOrder, now: number): Applied {
  const { usage, actor, receipt } = order;
  const { meter, access, announcements } = recordUsage(before, usage, context.config, now);
  const writes = announcementWrites({ ...context, actor }, meter, announcements, now);
  if (receipt) writes.push(receiptWrite(receipt, { body: access }, now));
  // An account that has an entitlement is in the directory through its source.
  if (meter.isListed || meter.entitlements.length > 0) return { meter, access, writes };
  return { meter: { ...meter, isListed: true }, access, writes: [...writes, wakeDirectory(context.account, now)] };
}

function judge(
  context: AccountContext,
  before: Meter,
  ticket: Ticket,
  now: number,
): { meter: Meter; writes: Write[]; answer: Answer } {
  try {
    const { meter, access, writes } = applyOrder(context, before, ticket, now);
    const answer = { access };
    return {
      meter,
      answer,
      writes: ticket.receipt ? writes : [...writes, putAnswer(context.account, ticket, answer, now)],
    };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const answer = { problem: error.problem, particulars: error.particulars };
    return { meter: before, answer, writes: [putAnswer(context.account, ticket, answer, now)] };
  }
}

/**
 * Applies the oldest tickets in order, as many as fit one transaction. The meter is still the lock, so it does no harm
 * if two callers do this at once. Undefined if another writer came first; else the answers, by ticket.
 */
export async function serveLine(context: AccountContext, type: string): Promise<Map<string, Answer> | undefined> {
  const { table, account } = context;
  const read = await loadMeterAndLine<Ticket>(context, type, MOST_TICKETS);
  const tickets = read.line.slice(0, MOST_TICKETS);
  const used = await usedClaims(
    table,
    tickets.flatMap(({ receipt }) => receipt ?? []),
  );
  const now = Date.now();

  let { meter } = read;
  const [writes, answers]: [Write[], Map<string, Answer>] = [[], new Map()];
  // The head, its closing job and its history.
  const room = MOST_WRITES - 3;
  for (const ticket of tickets) {
    const { receipt, validUntil, usage } = ticket;
    const isMoot = validUntil <= now || (receipt && used.has(nameOf(receipt))) || usage.type.kind !== meter.kind;
    // The caller of a moot one, if alive, finds the earlier receipt or asks again.
    const judged = isMoot
      ? { meter, writes: [putAnswer(account, ticket, {}, now)] }
      : judge(context, meter, ticket, now);
    if (writes.length + judged.writes.length >= room) break;
    writes.push(takeTicket(account, ticket), ...judged.writes);
    meter = judged.meter;
    if (!('answer' in judged)) continue;
    answers.set(ticket.id, judged.answer);
    if (receipt && 'access' in judged.answer) used.add(nameOf(receipt));
  }

  if (writes.length === 0) return answers;
  // Refusals rest on the meter as it was read too, so it is written even if they are all there is.
  const saving = meterWrites(context, read, settle(meter, now, context.config), now);
  return (await commit(table, [...saving, ...writes])).isApplied ? answers : undefined;
}
