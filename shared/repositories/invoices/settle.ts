// Paying, voiding and refunding an invoice, each with all that must commit with it.

import { inMinorUnits } from '../../domain/basics/currency.ts';
import { timePrefixOf } from '../../domain/basics/ids.ts';
import { instantOf } from '../../domain/basics/time.ts';
import { GRANT_TAKEN_BACK, type Grant } from '../../domain/grants/grant.ts';
import { type Forgiveness, settleForgiveness } from '../../domain/ledger/corrections.ts';
import { entryOfInvoice } from '../../domain/ledger/history.ts';
import { closeInvoice, type InvoiceView } from '../../domain/ledger/invoice.ts';
import { draftRefund, type RefundRequest, refundableOf } from '../../domain/ledger/refund.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import type { Versioned, Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { queryAll } from '../../table/read.ts';
import type { Decision } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { loadGrant, removalWrites } from '../grants.ts';
import { editPayer } from '../payments/payers.ts';
import { sourceOf } from '../sources.ts';
import { chargedWrite, loadSubscription } from '../subscriptions.ts';
import { beginPosting, type Posting } from './book.ts';
import { loadLedgerHistory } from './history.ts';
import { loadMonths } from './months.ts';
import { issueWaitingBills } from './next-bill.ts';

/**
 * Posts a void or a refund, and then the further invoice that it causes. The subscription is read first and always
 * written, so no bill can come between its history and the commit.
 */
async function forgive<T>(
  context: AccountContext,
  forgiveness: Forgiveness,
  post: (posting: Posting) => T,
  now: number,
): Promise<Decision<T>> {
  const { id: correctionOf, subscriptionID: subscriptionId, currency } = forgiveness.before.view;
  const entry = entryOfInvoice(forgiveness.before);
  const source = entry && subscriptionId ? await loadSubscription(context, subscriptionId) : undefined;
  if (source) await issueWaitingBills(context);
  const posting = await beginPosting(context, now);
  const result = post(posting);
  if (!entry || !subscriptionId) return { writes: posting.writes(), result };

  const [history, invoiced] = await Promise.all([
    loadLedgerHistory(context, subscriptionId, source?.record, entry.at),
    loadMonths(context, subscriptionId),
  ]);
  const { draft, corrections, months, restate } = settleForgiveness(history, invoiced.months, forgiveness, now);
  // A clock that is a little behind must not put it before the invoices that it corrects.
  const at = Math.max(now, source?.record.invoicing?.markedAt ?? now);
  if (draft.lines.length > 0) posting.issue(draft, { at, currency, subscriptionId, correctionOf, corrections });
  const restated = source ? [chargedWrite(context.account, source, restate)] : [];
  return { writes: [...posting.writes(), ...invoiced.save(months), ...restated], result };
}

/** A closed invoice no longer makes its plan past due. */
async function recoveryWrites(context: AccountContext, { view, collection }: InvoiceRecord): Promise<Write[]> {
  if (!collection?.hasFailed) return [];
  const { writes } = await editPayer(context, ({ failed }) => ({
    failed: failed.filter(({ invoiceId }) => invoiceId !== view.id),
  }));
  return writes;
}

export async function closingInvoiceWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord>,
  state: 'paid' | 'void',
  now: number,
): Promise<Write[]> {
  const changed = closeInvoice(read.value, state, now);
  if (!changed) return [];
  const recovery = await recoveryWrites(context, read.value);
  if (state === 'void') {
    const forgiveness = { before: read.value, after: changed.record };
    return [
      ...(await forgive(context, forgiveness, (posting) => posting.change(read, changed), now)).writes,
      ...recovery,
    ];
  }
  const posting = await beginPosting(context, now);
  posting.change(read, changed);
  return [...posting.writes(), ...recovery];
}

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

async function takingBackWrites(context: AccountContext, invoice: InvoiceRecord, now: number): Promise<Write[]> {
  const id = refundableOf(invoice.view).eq(0) ? await grantSoldBy(context, invoice) : undefined;
  const grant = id === undefined ? undefined : await loadGrant(context, id, now);
  return grant?.view ? removalWrites(context, grant, [GRANT_TAKEN_BACK], now) : [];
}

/** The result is the refund's own invoice. */
export async function refundWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord>,
  request: RefundRequest,
  now: number,
): Promise<Decision<InvoiceView>> {
  const { refunded, draft } = draftRefund(read.value, request, now);
  const { id: refundOf, subscriptionID: subscriptionId, currency } = read.value.view;
  const post = (posting: Posting): InvoiceView => {
    posting.change(read, refunded);
    return posting.issue(draft, { at: now, currency, subscriptionId, refundOf });
  };
  const { writes, result } = await forgive(context, { before: read.value, after: refunded.record }, post, now);
  return { writes: [...writes, ...(await takingBackWrites(context, refunded.record, now))], result };
}
