// What becomes of a payment afterwards: refunds that Stripe pays out, and money that it has returned by itself.

import type { Happening } from '../../domain/audit/event.ts';
import { type Amount, Decimal, least } from '../../domain/basics/money.ts';
import type { Payout } from '../../domain/ledger/invoice.ts';
import { refundableOf } from '../../domain/ledger/refund.ts';
import { transact } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { beginPosting } from '../invoices/book.ts';
import { invoiceWrites, loadInvoice } from '../invoices/invoices.ts';
import { type Returned, refundWrites, withReturned } from '../invoices/refund.ts';
import { loadCollected } from './collections.ts';

/** Records it once, as far as there is anything left to refund. The result is what there was no room for. */
export function recordReturned(
  context: AccountContext,
  id: string,
  returned: Returned,
  { amount, reason }: { amount: Amount; reason: string },
): Promise<Decimal> {
  return transact(context.table, async (now) => {
    const read = await loadCollected(context, id);
    const { view, collection } = read.value;
    if (collection.returns?.[returned.stripeId]) return { writes: [], result: Decimal(0) };
    const fitting = least(amount, refundableOf(view));
    const record = { ...read.value, collection: withReturned(collection, returned) };
    const { writes } = fitting.gt(0)
      ? await refundWrites(context, read, { amount: fitting.toFixed(), reason, returned }, now)
      : { writes: invoiceWrites(context, read, { record, happenings: [] }, now) };
    return { writes, result: Decimal(amount).minus(fitting) };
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
    const collection = { ...paid.value.collection, payouts: payouts?.length ? payouts : undefined };
    const posting = await beginPosting(context, now);
    posting.change(paid, { record: { ...paid.value, collection }, happenings: [] });
    const record = { ...refund.value, view: { ...refund.value.view, payout } };
    posting.change(refund, { record, happenings: happening ? [happening] : [] });
    return { writes: posting.writes(), result: true };
  });
}
