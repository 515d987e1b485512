// Finds the invoices that refunds and disputes belong to: when an event tells of one, and daily in case none does.
import type Stripe from 'stripe';
import type { JobHandler } from '../../background/handler.ts';
import { DAY, HOUR, SECOND } from '../../domain/basics/time.ts';
import type { Context } from '../../repositories/context.ts';
import { loadInvoice } from '../../repositories/invoices/invoices.ts';
import { wakeReturns } from '../../repositories/invoices/refund.ts';
import { loadMode, loadWatch } from '../../repositories/payments/deployment.ts';
import { wakePayment } from '../../repositories/payments/payers.ts';
import { inParallel } from '../../runtime/parallel.ts';
import { keys } from '../../table/keys.ts';
import { change, swap } from '../../table/write.ts';
import { idOf } from './client.ts';
import { openStripe, raiseAlarm } from './connection.ts';
import { Refusal, safeFailure } from './failure.ts';
import { hasFailed, invoicePaidBy, listDisputes, listRefunds, refundInvoiceOf } from './refunds.ts';

/** How long after it was made each can still change: a refund can fail, and a dispute be lost. */
const LIFE = { refund: 30 * DAY, dispute: 120 * DAY };

/** The tables for which this instance knows the daily reading to have begun. */
const started = new Set<string>();

export async function startWatch({ table, config }: Omit<Context, 'actor'>): Promise<void> {
  if (!config.stripe || started.has(table.name)) return;
  await loadWatch(table);
  started.add(table.name);
}

/** For work that belongs to no account. It waits while Stripe is not configured. */
function withStripe(
  work: (context: Context, stripe: Stripe, owner: string) => Promise<number | undefined>,
): JobHandler {
  return async (context, { owner }) => {
    const { table, config } = context;
    if (!config.stripe) return Date.now() + DAY;
    try {
      return await work(context, (await openStripe(table, config.stripe)).stripe, owner);
    } catch (error) {
      const failure = safeFailure(error);
      if (failure instanceof Refusal) raiseAlarm(table, failure);
      throw failure;
    }
  };
}

/** The Stripe account may serve other deployments and other business, whose payments are passed over. */
export const tracePayment: JobHandler = withStripe(async (context, stripe, intent) => {
  const theirs = await invoicePaidBy(stripe, intent);
  const { grantbook_account: account, grantbook_invoice: id } = theirs?.metadata ?? {};
  if (!account || !id) return undefined;
  const ours = await loadInvoice({ ...context, account }, id);
  if (ours?.value.collection?.stripeId === theirs?.id)
    await change(context.table, async (now) => [wakeReturns(account, id, now)]);
  return undefined;
});

const readRecent: JobHandler = withStripe(async ({ table }, stripe) => {
  const [watch, now] = [await loadWatch(table), Date.now()];
  // Stripe's clock may be behind ours.
  const readUntil = watch.value.readUntil - HOUR;
  const isNew = ({ created }: { created: number }): boolean => created * SECOND >= readUntil;
  const refunds = await listRefunds(stripe, { since: readUntil - LIFE.refund });
  const disputes = await listDisputes(stripe, { since: readUntil - LIFE.dispute });
  const changed = [
    ...refunds.filter((refund) => hasFailed(refund) || (isNew(refund) && !refundInvoiceOf(refund))),
    ...disputes.filter((dispute) => isNew(dispute) || dispute.status === 'lost'),
  ];
  const intents = new Set(changed.flatMap(({ payment_intent }) => idOf(payment_intent) ?? []));
  await inParallel([...intents], 8, (intent) => change(table, async (at) => [wakePayment(intent, at)]));
  await swap(table, keys.stripe('RETURNS'), watch, { ...watch.value, readUntil: now });
  return now + DAY;
});

/** Until there is a customer there is nothing to read, and perhaps no key. */
export const readRecentReturns: JobHandler = async (context, job) =>
  (await loadMode(context.table)) ? readRecent(context, job) : Date.now() + DAY;
