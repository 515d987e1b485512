// The calls about refunds and disputes. They know nothing of the table.
import type Stripe from 'stripe';
import { SECOND } from '../../domain/basics/time.ts';

/** Of one payment, or of all since an instant. */
export type Scope = { intent: string } | { since: number };

function queryOf(scope: Scope): Stripe.RefundListParams & Stripe.DisputeListParams {
  const filter =
    'intent' in scope ? { payment_intent: scope.intent } : { created: { gte: Math.floor(scope.since / SECOND) } };
  return { ...filter, limit: 100 };
}

async function oldestFirst<T>(latestFirst: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const one of latestFirst) all.push(one);
  return all.reverse();
}

export function listRefunds(stripe: Stripe, scope: Scope): Promise<Stripe.Refund[]> {
  return oldestFirst(stripe.refunds.list(queryOf(scope)));
}

export function listDisputes(stripe: Stripe, scope: Scope): Promise<Stripe.Dispute[]> {
  return oldestFirst(stripe.disputes.list(queryOf(scope)));
}

export function hasFailed({ status }: Stripe.Refund): boolean {
  return status === 'failed' || status === 'canceled';
}

/** The id of our refund's invoice. Undefined for one that was made in the Dashboard. */
export function refundInvoiceOf({ metadata }: Stripe.Refund): string | undefined {
  return metadata?.grantbook_invoice;
}

/**
 * Every try has the same key, so a request that arrives late pays nothing twice. Stripe replays a 500 to it for a day,
 * and the payout waits that long rather than guess what became of it.
 */
export function createRefund(
  stripe: Stripe,
  intent: string,
  amount: number,
  invoiceId: string,
): Promise<Stripe.Refund> {
  return stripe.refunds.create(
    { payment_intent: intent, amount, metadata: { grantbook_invoice: invoiceId } },
    { idempotencyKey: `refund-${intent}-${invoiceId}-${amount}` },
  );
}

/** The invoice that a payment paid, if any. */
export async function invoicePaidBy(stripe: Stripe, intent: string): Promise<Stripe.Invoice | undefined> {
  const { data } = await stripe.invoicePayments.list({
    payment: { type: 'payment_intent', payment_intent: intent },
    expand: ['data.invoice'],
  });
  const invoice = data[0]?.invoice;
  return typeof invoice === 'object' && !invoice.deleted ? invoice : undefined;
}
