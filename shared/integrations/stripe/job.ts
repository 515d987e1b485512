import { hasTimeForStep } from '../../background/handler.ts';
import { DAY, earliest, HOUR, hasPassed, MINUTE } from '../../domain/basics/time.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import type { Payer } from '../../domain/payments/payer.ts';
import type { AccountContext } from '../../repositories/context.ts';
import { loadUncollected } from '../../repositories/invoices/invoices.ts';
import { type Checkout, loadCheckouts } from '../../repositories/payments/checkouts.ts';
import { loadPayer } from '../../repositories/payments/payers.ts';
import { saveMethods, takeOrder } from './checkouts.ts';
import { collect } from './collect.ts';
import { type Connection, connect, noteFailure } from './connection.ts';
import { openInvoices } from './invoices.ts';
import { isUnsent, laterTurn } from './pace.ts';
import { changePayer, ensurePayer, type Run, readPayer, shareProfile } from './payer.ts';

/** A page at Stripe is read often while its visitor is likely to be there, and then hourly. */
function nextPollAt(openedAt: number): number {
  const now = Date.now();
  return now + Math.min(HOUR, Math.max(MINUTE, Math.ceil((now - openedAt) / 2)));
}

async function reconcile(first: Run, invoices: InvoiceRecord[], begun: Checkout[]): Promise<number | undefined> {
  const { stripe, table } = first;
  // A step that fails holds up no other, and the first failure is thrown at the end.
  const failures: unknown[] = [];
  const attempt = <T>(step: Promise<T>, invoiceId?: string): Promise<T | undefined> =>
    step.catch(async (error) => {
      failures.push(await noteFailure(first, error, invoiceId));
      return undefined;
    });

  const checkouts = await attempt(saveMethods(first, first.payer.customer, begun));
  const run = begun.length > 0 ? await ensurePayer(first) : first;
  const { customer, portalOpenedAt = 0, refusal, turnAt } = run.payer;
  await attempt(shareProfile(run, customer));

  const open = invoices.some(({ view }) => view.paymentUrl) ? await openInvoices(stripe, customer) : new Map();
  const sight = { open, mayEnd: checkouts !== undefined };
  const dueTimes = [Date.now() < portalOpenedAt + DAY ? nextPollAt(portalOpenedAt) : undefined];
  let isCutShort = false;
  for (const { view } of invoices) {
    isCutShort = !hasTimeForStep(table);
    if (isCutShort) break;
    const dueAt = await attempt(collect(run, view.id, sight), view.id);
    dueTimes.push(dueAt);
    // A method that has just been refused for good is charged no more, and another may be saved.
    isCutShort = run.method !== undefined && (await loadPayer(run)).method !== run.method.id;
    if (isCutShort) break;
  }

  for (const checkout of checkouts ?? []) {
    if (checkout.isSaved) await attempt(takeOrder(run, checkout, isCutShort || failures.length > 0));
    else dueTimes.push(nextPollAt(checkout.beganAt));
  }
  if (failures.length > 0) throw new Error('Some of the work at Stripe failed', { cause: failures[0] });
  if (refusal || hasPassed(turnAt, Date.now()))
    await changePayer(run, () => ({ refusal: undefined, turnAt: hasPassed(turnAt, Date.now()) ? undefined : turnAt }));
  return isCutShort ? Date.now() : earliest(dueTimes);
}

async function reconcileInTurn(
  connection: Connection,
  payer: Payer,
  invoices: InvoiceRecord[],
  checkouts: Checkout[],
): Promise<number | undefined> {
  const waitsUntil = invoices.some(isUnsent) && checkouts.length === 0 ? await laterTurn(connection, payer) : undefined;
  const due = waitsUntil ? invoices.filter((invoice) => !isUnsent(invoice)) : invoices;
  // Its new invoices woke the job, and there is nothing else to ask Stripe.
  if (waitsUntil && payer.turnAt === undefined && due.length === 0) return waitsUntil;

  // A customer that the vendor has deleted is made again only once there is need of one.
  const run = await (invoices.length + checkouts.length > 0 ? ensurePayer(connection) : readPayer(connection));
  return earliest([run && (await reconcile(run, due, checkouts)), waitsUntil]);
}

/** Reads Stripe, and does what is left to do for an account: its customer, checkouts, invoices and orders, in that order. */
export async function reconcileStripe(context: AccountContext): Promise<number | undefined> {
  const { stripe: settings } = context.config;
  const [uncollected, checkouts, payer] = await Promise.all([
    loadUncollected(context),
    loadCheckouts(context),
    loadPayer(context),
  ]);
  const invoices = uncollected.map(({ value }) => value);
  const hasWork = invoices.length + checkouts.length > 0;
  // The work waits for Stripe to be configured again.
  if (!settings) return hasWork ? Date.now() + DAY : undefined;
  if (!hasWork && !payer.customer) return undefined;
  try {
    return await reconcileInTurn(await connect(context, settings), payer, invoices, checkouts);
  } catch (error) {
    throw await noteFailure(context, error);
  }
}
