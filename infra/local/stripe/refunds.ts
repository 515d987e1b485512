// Money that goes back after a payment: refunds and disputes. As at Stripe, neither names its customer or invoice.
import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { ApiError } from './api-error.ts';
import { requireWholeHundredths } from './collection.ts';
import { hasValues, isWithin, pageOf, paging, range } from './lists.ts';
import type { Dispute, Invoice, PaymentIntent, Refund } from './objects.ts';
import { id, integer, metadata, optionals, route } from './params.ts';
import type { Store } from './store.ts';
import { paymentOf } from './views.ts';

function collected(store: Store, id = ''): PaymentIntent {
  const intent = store.get('payment_intent', id, 'payment_intent');
  if (intent.status !== 'succeeded') throw new ApiError(400, 'This payment has no charge that succeeded');
  return intent;
}

function disputeOf(store: Store, { id }: PaymentIntent): Dispute | undefined {
  return store.all('dispute').find(({ payment_intent }) => payment_intent === id);
}

/** What is left of a payment after its refunds and a dispute that is lost. */
export function moneyLeft(store: Store, intent: PaymentIntent): number {
  const gone = [...store.all('refund'), ...store.all('dispute')].filter(
    ({ payment_intent, status }) => payment_intent === intent.id && (status === 'succeeded' || status === 'lost'),
  );
  return gone.reduce((left, { amount }) => left - amount, intent.status === 'succeeded' ? intent.amount : 0);
}

const refundParams = z.extend(optionals({ amount: integer, metadata }), {
  payment_intent: id,
}) satisfies z.ZodMiniType<Stripe.RefundCreateParams>;

function createRefund(store: Store, params: z.output<typeof refundParams>): Refund {
  const intent = collected(store, params.payment_intent);
  const left = moneyLeft(store, intent);
  const { amount = left, metadata = {} } = params;
  if (!['won', undefined].includes(disputeOf(store, intent)?.status))
    throw new ApiError(400, 'The charge is disputed', { code: 'charge_disputed' });
  if (left === 0) throw new ApiError(400, 'The charge has been refunded', { code: 'charge_already_refunded' });
  if (amount < 1 || amount > left) throw new ApiError(400, `Only ${left} is left to refund`, { param: 'amount' });
  if (amount < left) requireWholeHundredths(amount, intent.currency);
  const { id: payment_intent, currency } = intent;
  const refund = store.add<Refund>({
    ...store.fresh('re'),
    object: 'refund',
    payment_intent,
    amount,
    currency,
    metadata,
    status: 'succeeded',
  });
  store.announce('refund.created', refund);
  return refund;
}

/** As the Dashboard does it. With no amount, all that is left. */
export function refundInvoice(store: Store, { _standIn }: Invoice, amount?: number): Refund {
  return createRefund(store, { payment_intent: _standIn.paymentIntent ?? '', amount });
}

/** The customer's bank sends it back, which can take 30 days. */
export function failRefund(store: Store, id: string): void {
  const refund = store.get('refund', id);
  refund.status = 'failed';
  store.announce('refund.failed', refund);
}

/** Opens a dispute of what is left of an invoice's payment, unless there is one, and gives it this status. */
export function dispute(store: Store, { _standIn }: Invoice, status: 'needs_response' | 'won' | 'lost'): void {
  const intent = collected(store, _standIn.paymentIntent);
  let disputed = disputeOf(store, intent);
  if (disputed && disputed.status !== 'needs_response') throw new ApiError(400, 'Its dispute is closed');
  if (!disputed) {
    const { id: payment_intent, currency } = intent;
    const amount = moneyLeft(store, intent);
    if (amount === 0) throw new ApiError(400, 'The charge has been refunded');
    const opened = { object: 'dispute', payment_intent, amount, currency, status: 'needs_response' } as const;
    disputed = store.add<Dispute>({ ...store.fresh('dp'), ...opened });
    store.announce('charge.dispute.created', disputed);
  }
  disputed.status = status;
  if (status !== 'needs_response') store.announce('charge.dispute.closed', disputed);
}

const query = optionals({ ...paging, created: range, payment_intent: id }) satisfies z.ZodMiniType<
  Stripe.RefundListParams & Stripe.DisputeListParams
>;

const listOfKind =
  (kind: 'refund' | 'dispute') =>
  (store: Store, { created, payment_intent, ...page }: z.output<typeof query>): object =>
    pageOf(
      store.all(kind).reverse(),
      page,
      (one) => isWithin(one.created, created) && hasValues(one, { payment_intent }),
    );

const paymentQuery = z.strictObject({
  payment: z.strictObject({ type: z.literal('payment_intent'), payment_intent: id }),
}) satisfies z.ZodMiniType<Stripe.InvoicePaymentListParams>;

export const REFUND_ROUTES = [
  route('refunds.create', 'POST /refunds', refundParams, createRefund),
  route('refunds.list', 'GET /refunds', query, listOfKind('refund')),
  route('disputes.list', 'GET /disputes', query, listOfKind('dispute')),
  route('invoicePayments.list', 'GET /invoice_payments', paymentQuery, (store, { payment }) => {
    const paid = store.all('invoice').filter(({ _standIn }) => _standIn.paymentIntent === payment.payment_intent);
    return pageOf(paid.map(paymentOf), {});
  }),
];
