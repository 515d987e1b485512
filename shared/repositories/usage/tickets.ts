// A caller who cannot write a meter at once leaves a ticket beside it, and whoever has the oldest applies them all.
import { randomUUID } from 'node:crypto';
import type { Actor } from '../../domain/audit/metadata.ts';
import type { Particulars, ProblemName } from '../../domain/basics/problem.ts';
import { MINUTE } from '../../domain/basics/time.ts';
import type { Access } from '../../domain/metering/access.ts';
import type { Usage } from '../../domain/metering/usage.ts';
import { contentOf, expiryOf, itemOf, type Write } from '../../table/item.ts';
import { type Key, keys } from '../../table/keys.ts';
import { queryAll, queryPages } from '../../table/read.ts';
import type { ReceiptClaim } from '../../table/receipts.ts';
import type { Table } from '../../table/table.ts';

export interface UsageOrder {
  usage: Usage;
  actor: Actor;
  /** Absent without an `Idempotency-Key`. */
  receipt?: ReceiptClaim;
}

export interface Ticket extends UsageOrder {
  /** Begins with its time of arrival. */
  id: string;
  /** Its caller has given up by then, or has died. */
  validUntil: number;
}

/** Every ticket that is served leaves a receipt or one of these. */
export type Answer = { access?: Access } | { problem: ProblemName; particulars: Particulars };

/** Outlasts the function that waits for it. */
const ANSWER_LIFE = MINUTE;

export function newTicket(order: UsageOrder, validUntil: number): Ticket {
  // Finer than `Date`, so that callers of one millisecond keep their order.
  const arrival = Math.round((performance.timeOrigin + performance.now()) * 1000);
  return { ...order, id: `${arrival}-${randomUUID()}`, validUntil };
}

function ticketKey(account: string, { usage, id }: Ticket): Key {
  return keys.ticket(account, usage.type.meter, id);
}

export function putTicket(account: string, ticket: Ticket): Write {
  return { put: itemOf(ticketKey(account, ticket), ticket, { expiresAt: expiryOf(ticket.validUntil) }) };
}

/** Applying a ticket and withdrawing it both take it, so only one of them can happen. */
export function takeTicket(account: string, ticket: Ticket): Write {
  return { delete: ticketKey(account, ticket), when: 'attribute_exists(#pk)' };
}

export function putAnswer(account: string, ticket: Ticket, answer: Answer, now: number): Write {
  return { put: itemOf(keys.answer(account, ticket.id), answer, { expiresAt: expiryOf(now + ANSWER_LIFE) }) };
}

/** Whether the line has a ticket with this order's `Idempotency-Key`. */
export async function isWaiting(table: Table, account: string, { usage, receipt }: UsageOrder): Promise<boolean> {
  if (!receipt) return false;
  const line = await queryAll(table, keys.ticket(account, usage.type.meter));
  return line.some((item) => contentOf<Ticket>(item).receipt?.key.sk === receipt.key.sk);
}

async function firstKeys(
  table: Table,
  prefix: Key,
  range: { to?: string; descending?: boolean; wanted: number },
): Promise<string[]> {
  for await (const page of queryPages(table, prefix, range)) return page.map(({ sk }) => sk);
  return [];
}

/** Reads two items, however long the line is. */
export async function placeOf(table: Table, account: string, ticket: Ticket): Promise<'first' | 'behind' | 'gone'> {
  const line = keys.ticket(account, ticket.usage.type.meter);
  const [own, ahead] = await firstKeys(table, line, { to: ticket.id, descending: true, wanted: 2 });
  if (own !== ticketKey(account, ticket).sk) return 'gone';
  return ahead ? 'behind' : 'first';
}

export async function frontOf(table: Table, account: string, type: string): Promise<string | undefined> {
  return (await firstKeys(table, keys.ticket(account, type), { wanted: 1 }))[0];
}
