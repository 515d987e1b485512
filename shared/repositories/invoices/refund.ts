// Refunding an invoice, with all that must commit with it.

import { inMinorUnits } from '../../domain/basics/currency.ts';
import { timePrefixOf } from '../../domain/basics/ids.ts';
import { instantOf } from '../../domain/basics/time.ts';
import { GRANT_TAKEN_BACK, type Grant } from '../../domain/grants/grant.ts';
import type { InvoiceView } from '../../domain/ledger/invoice.ts';
import { draftRefund, type RefundRequest, refundableOf } from '../../domain/ledger/refund.ts';
import type { Collection, InvoiceRecord } from '../../domain/payments/collection.ts';
import type { Versioned, Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { keys } from '../../table/keys.ts';
import { queryAll } from '../../table/read.ts';
import type { Decision } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { loadGrant, removalWrites } from '../grants.ts';
import { sourceOf } from '../sources.ts';
import type { Posting } from './book.ts';
import { forgive } from './settle.ts';

/** Format 2 did not name the grant that an invoice sold. It has the invoice's instant, type and price. */
async function grantSoldBy(
  { table, account }: AccountContext,
  { grantId, view }: InvoiceRecord,
): Promise<string | undefined> {
  const type = view.subscriptionID ? undefined : view.lines[0]?.entitlementType;
  if (grantId || !type) return grantId;
  const sameInstant = await queryAll(table, keys.grant(account, timePrefixOf(instantOf(view.issuedTimestamp))));
  const isSold = ({ entitlementType, quantity, price = 0 }: Grant): boolean =>
    `${quantity} ${entitlementType}` === view.lines[0]?.description &&
    inMinorUnits(price, view.currency) === view.total;
  return sameInstant.map((item) => sourceOf<Grant>(item).record).find(isSold)?.id;
}

export async function grantRemovalWrites(
  context: AccountContext,
  invoice: InvoiceRecord,
  now: number,
): Promise<Write[]> {
  const id = await grantSoldBy(context, invoice);
  const grant = id === undefined ? undefined : await loadGrant(context, id, now);
  return grant?.view ? removalWrites(context, grant, [GRANT_TAKEN_BACK], now) : [];
}

export function wakeReturns(account: string, invoiceId: string, now: number): Write {
  return schedule({ kind: 'returns', owner: account, subject: invoiceId }, now, now);
}

/** A refund that began at Stripe, or a dispute that was lost there. */
export interface Returned {
  stripeId: string;
  isDispute: boolean;
  /** What of it is more than was left to refund. */
  excess?: string;
}

/** Notes on the invoice that Stripe has returned this money. With no `invoiceId`, nothing was left to refund. */
export function withReturned(collection: Collection | undefined, returned: Returned, invoiceId?: string): Collection {
  return {
    ...collection,
    returns: { ...collection?.returns, [returned.stripeId]: { invoiceId, excess: returned.excess } },
    ...(returned.isDispute && { awaitsTakeBack: true }),
  };
}

/** The result is the refund's own invoice. What Stripe was asked to collect, it is asked to pay out. */
export async function refundWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord>,
  request: RefundRequest & { returned?: Returned },
  now: number,
): Promise<Decision<InvoiceView>> {
  const { refunded, draft } = draftRefund(read.value, request, now);
  const { view, collection } = read.value;
  const { id: refundOf, subscriptionID: subscriptionId, currency } = view;
  const { returned } = request;
  const payout = returned ? 'stripe' : context.config.stripe && collection?.stripeId ? 'pending' : 'vendor';
  const noted = (invoiceId: string): Collection | undefined => {
    if (returned) return withReturned(collection, returned, invoiceId);
    const own = { invoiceId, from: view.amountRefunded, to: refunded.record.view.amountRefunded };
    return payout === 'pending' ? { ...collection, payouts: [...(collection?.payouts ?? []), own] } : collection;
  };
  const post = (posting: Posting): InvoiceView => {
    const refund = posting.issue(draft, { at: now, currency, subscriptionId, refundOf, payout });
    posting.change(read, { ...refunded, record: { ...refunded.record, collection: noted(refund.id) } });
    return refund;
  };
  const { writes, result } = await forgive(context, { before: read.value, after: refunded.record }, post, now);
  const removal = refundableOf(refunded.record.view).eq(0) ? await grantRemovalWrites(context, read.value, now) : [];
  const wake = payout === 'pending' ? [wakeReturns(context.account, refundOf, now)] : [];
  return { writes: [...writes, ...removal, ...wake], result };
}
