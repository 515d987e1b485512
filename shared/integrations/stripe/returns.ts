// Brings what has gone back of one paid invoice to the same state here and at Stripe.
import type Stripe from 'stripe';
import { inMinorUnits } from '../../domain/basics/currency.ts';
import { type Amount, Decimal } from '../../domain/basics/money.ts';
import { DAY, SECOND } from '../../domain/basics/time.ts';
import { describeInvoice, type InvoiceView } from '../../domain/ledger/invoice.ts';
import type { AccountContext } from '../../repositories/context.ts';
import { changeCollection, loadCollected } from '../../repositories/payments/collections.ts';
import { loadWatch } from '../../repositories/payments/deployment.ts';
import { wakeStripe } from '../../repositories/payments/payers.ts';
import { notePayout, recordReturned, repayFailed } from '../../repositories/payments/returns.ts';
import { takeBackDisputed } from '../../repositories/payments/take-back.ts';
import { change } from '../../table/write.ts';
import { payable } from './amounts.ts';
import { type Connection, connect, noteFailure, raiseAlarm, reportRefusal } from './connection.ts';
import { codesIn, isRejected, Refusal } from './failure.ts';
import { intentsOf, isPaymentUnderWay, isUnpaid, readInvoice } from './invoices.ts';
import { createRefund, hasFailed, listDisputes, listRefunds, refundInvoiceOf } from './refunds.ts';

/** An invoice that Stripe has collected. */
interface Payment extends Connection {
  view: InvoiceView;
  intent: Stripe.PaymentIntent;
  /** Its `amountPaid` with its tax, in Stripe's units. */
  gross: number;
}

async function failPayout(payment: Payment, refundId: string, code?: string): Promise<void> {
  const { table, account, view } = payment;
  const why = codesIn(code) && ` (${codesIn(code)})`;
  const description = describeInvoice(
    view,
    `has a refund that Stripe could not pay out${why}. It is carried as credit`,
  );
  if (await notePayout(payment, view.id, refundId, 'failed', { name: 'payment.blocked', description }))
    raiseAlarm(table, new Refusal(description), { account, invoiceId: refundId });
}

function announceDispute(payment: Payment, { id }: Stripe.Dispute): Promise<unknown> {
  return changeCollection(payment, payment.view.id, ({ view, collection: { disputes = [] } }) =>
    disputes.includes(id)
      ? undefined
      : {
          collection: { disputes: [...disputes, id] },
          happening: {
            name: 'invoice.disputed',
            description: describeInvoice(view, "is disputed; see Stripe's Dashboard"),
          },
        },
  );
}

/** `before` is what had gone back already. Counting from there, the parts come to the whole without a cent's difference. */
async function record(payment: Payment, gone: Stripe.Refund | Stripe.Dispute, before: number): Promise<void> {
  const { view, gross } = payment;
  const withoutTax = (units: number): Decimal =>
    Decimal(inMinorUnits(Decimal(view.amountPaid).times(units).div(gross), view.currency));
  const amount = withoutTax(before + gone.amount)
    .minus(withoutTax(before))
    .toFixed();
  const isDispute = gone.object === 'dispute';
  const reason = isDispute ? 'its dispute was lost' : 'made at Stripe';
  const isNews = await recordReturned(payment, view.id, { stripeId: gone.id, isDispute }, { amount, reason });
  const excess = await repayFailed(payment, view.id, gone.id);
  // A refund that still waits is paid out only as far as there is money left.
  if (!isNews || excess.eq(0) || (await loadCollected(payment, view.id)).value.collection.payouts) return;
  const what = `had ${inMinorUnits(excess, view.currency)} ${view.currency} more returned by Stripe than was left to refund`;
  await reportRefusal(payment, new Refusal(describeInvoice(view, what)), view.id);
}

/** Records what Stripe has done, and returns how much of the payment has gone back. */
async function readReturns(payment: Payment): Promise<number> {
  const { stripe, table, view, intent } = payment;
  const { since } = (await loadWatch(table)).value;
  const isWatched = ({ created }: { created: number }): boolean => created >= Math.floor(since / SECOND);
  const { returns } = (await loadCollected(payment, view.id)).value.collection;
  let gone = 0;
  for (const refund of await listRefunds(stripe, { intent: intent.id })) {
    const [own, recorded] = [refundInvoiceOf(refund), returns?.[refund.id]?.invoiceId];
    const refundId = own ?? recorded;
    if (hasFailed(refund)) {
      if (refundId) await failPayout(payment, refundId, refund.failure_reason);
      continue;
    }
    if (own) await notePayout(payment, view.id, own, 'stripe');
    else if (isWatched(refund)) await record(payment, refund, gone);
    gone += refund.amount;
  }
  for (const dispute of await listDisputes(stripe, { intent: intent.id })) {
    if (isWatched(dispute)) await announceDispute(payment, dispute);
    if (dispute.status !== 'lost') continue;
    if (isWatched(dispute)) await record(payment, dispute, gone);
    gone += dispute.amount;
  }
  await takeBackDisputed(payment, view.id);
  return gone;
}

/** What has gone back by other means counts towards a refund, so that nobody is paid twice. */
async function payOut(payment: Payment, gone: number): Promise<void> {
  const { stripe, view, intent, gross } = payment;
  const [next] = (await loadCollected(payment, view.id)).value.collection.payouts ?? [];
  if (!next) return;
  const { invoiceId, from, to } = next;
  const withTax = (amount: Amount): number => payable(Decimal(gross).times(amount).div(view.amountPaid), view.currency);
  const amount = Math.min(intent.amount_received - gone, withTax(to) - withTax(from));
  try {
    const refund = amount > 0 ? await createRefund(stripe, intent.id, amount, invoiceId) : undefined;
    const isFailed = refund !== undefined && hasFailed(refund);
    await (isFailed
      ? failPayout(payment, invoiceId, refund.failure_reason)
      : notePayout(payment, view.id, invoiceId, 'stripe'));
    return await payOut(payment, gone + (refund && !isFailed ? amount : 0));
  } catch (error) {
    if (!isRejected(error)) throw error;
    // The Dashboard may have been a moment sooner.
    const goneByNow = await readReturns(payment);
    if (goneByNow === gone) await failPayout(payment, invoiceId, error.code);
    return payOut(payment, goneByNow);
  }
}

async function reconcile(connection: Connection, id: string): Promise<void> {
  const { table, account, stripe } = connection;
  const { view, collection } = (await loadCollected(connection, id)).value;
  const theirs =
    view.state !== 'void' && view.paymentUrl && collection.stripeId
      ? await readInvoice(stripe, collection.stripeId)
      : undefined;
  const intent = theirs && intentsOf(theirs).find(({ status }) => status === 'succeeded');
  if (view.state === 'open' && intent) await change(table, async (now) => [wakeStripe(account, now)]);
  // The vendor has marked it paid, and a payment at Stripe may yet end either way.
  const isUndecided = view.state === 'paid' && theirs && isUnpaid(theirs) && isPaymentUnderWay(theirs);
  if (isUndecided || (view.state === 'open' && intent)) throw new Error('The invoice is not yet closed on both sides');

  if (!theirs || !intent || Number(view.amountPaid) === 0) {
    for (const { invoiceId } of collection.payouts ?? []) await notePayout(connection, id, invoiceId, 'vendor');
    return;
  }
  const payment = { ...connection, view, intent, gross: theirs.total - theirs.pre_payment_credit_notes_amount };
  await payOut(payment, await readReturns(payment));
}

export async function reconcileReturns(context: AccountContext, id: string): Promise<number | undefined> {
  const { stripe: settings } = context.config;
  if (!settings) return Date.now() + DAY;
  try {
    await reconcile(await connect(context, settings), id);
    return undefined;
  } catch (error) {
    throw await noteFailure(context, error, id);
  }
}
