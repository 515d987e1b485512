// What becomes of a payment afterwards: refunds that Stripe pays out, and money that it has returned by itself.

import type { Happening } from '../../domain/audit/event.ts';
import { type Amount, Decimal, least } from '../../domain/basics/money.ts';
import type { Payout } from '../../domain/ledger/invoice.ts';
import { draftOneOff } from '../../domain/ledger/lines.ts';
import { draftRefundLine, refundableOf } from '../../domain/ledger/refund.ts';
import { transact } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { beginPosting } from '../invoices/book.ts';
import { invoiceWrites, loadInvoice } from '../invoices/invoices.ts';
import { type Returned, refundWrites, withReturned } from '../invoices/refund.ts';
import { loadCollected } from './collections.ts';

/** Records it once, as far as there is anything left to refund. False if it was known. */
export function recordReturned(
  context: AccountContext,
  id: string,
  gone: Returned,
  { amount, reason }: { amount: Amount; reason: string },
): Promise<boolean> {
  return transact(context.table, async (now) => {
    const read = await loadCollected(context, id);
    const { view, collection } = read.value;
    if (collection.returns?.[gone.stripeId]) return { writes: [], result: false };
    const fitting = least(amount, refundableOf(view));
    const returned = { ...gone, excess: fitting.eq(amount) ? undefined : Decimal(amount).minus(fitting).toFixed() };
    const record = { ...read.value, collection: withReturned(collection, returned) };
    const { writes } = fitting.gt(0)
      ? await refundWrites(context, read, { amount: fitting.toFixed(), reason, returned }, now)
      : { writes: invoiceWrites(context, read, { record, happenings: [] }, now) };
    return { writes, result: true };
  });
}

/**
 * Money that went back in place of a refund that had failed takes that refund's credit back. The invoice counted it as
 * refunded all along, so nothing else follows. The result is what is left of the excess.
 */
export function repayFailed(context: AccountContext, id: string, stripeId: string): Promise<Decimal> {
  return transact(context.table, async (now) => {
    const read = await loadCollected(context, id);
    const { view, collection } = read.value;
    const { invoiceId, excess = '0' } = collection.returns?.[stripeId] ?? {};
    const amount = least(excess, collection.carried ?? 0);
    const result = Decimal(excess).minus(amount);
    if (amount.eq(0)) return { writes: [], result };

    const { number, currency, subscriptionID: subscriptionId } = view;
    const description = `Credit for a failed refund of invoice ${number}, taken back`;
    const posting = await beginPosting(context, now);
    const takenBack = draftOneOff({ id: stripeId, amount: amount.toFixed(), description }, currency, 'invoice', now);
    posting.issue(takenBack, { at: now, currency });
    const draft = draftRefundLine(view, { amount, reason: 'made at Stripe', name: stripeId }, now);
    const refund = posting.issue(draft, { at: now, currency, subscriptionId, refundOf: id, payout: 'stripe' });
    const returns = {
      ...collection.returns,
      [stripeId]: { invoiceId: invoiceId ?? refund.id, excess: result.toFixed() },
    };
    const carried = Decimal(collection.carried ?? 0)
      .minus(amount)
      .toFixed();
    posting.change(read, {
      record: { ...read.value, collection: { ...collection, returns, carried } },
      happenings: [],
    });
    return { writes: posting.writes(), result };
  });
}

/** Says how one of an invoice's refunds was paid out. A failure is final. False if that is no news. */
export function notePayout(
  context: AccountContext,
  id: string,
  refundId: string,
  payout: Exclude<Payout, 'pending'>,
  happening?: Happening,
): Promise<boolean> {
  return transact(context.table, async (now) => {
    const [paid, refund] = await Promise.all([loadCollected(context, id), loadInvoice(context, refundId)]);
    const before = refund?.value.view.payout;
    if (refund?.value.view.refundOf !== id || before === payout || before === 'failed')
      return { writes: [], result: false };

    const payouts = paid.value.collection.payouts?.filter(({ invoiceId }) => invoiceId !== refundId);
    const { carried = '0' } = paid.value.collection;
    const collection = {
      ...paid.value.collection,
      payouts: payouts?.length ? payouts : undefined,
      ...(payout === 'failed' && { carried: Decimal(carried).minus(refund.value.view.total).toFixed() }),
    };
    const posting = await beginPosting(context, now);
    posting.change(paid, { record: { ...paid.value, collection }, happenings: [] });
    const record = { ...refund.value, view: { ...refund.value.view, payout } };
    posting.change(refund, { record, happenings: happening ? [happening] : [] });
    return { writes: posting.writes(), result: true };
  });
}
