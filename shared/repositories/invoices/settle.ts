// Paying and voiding an invoice, each with all that must commit with it.

import { type Forgiveness, settleForgiveness } from '../../domain/ledger/corrections.ts';
import { entryOfInvoice } from '../../domain/ledger/history.ts';
import { closeInvoice } from '../../domain/ledger/invoice.ts';
import { draftOneOff } from '../../domain/ledger/lines.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import type { Versioned, Write } from '../../table/item.ts';
import type { Decision } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { editPayer } from '../payments/payers.ts';
import { chargedWrite, loadSubscription } from '../subscriptions.ts';
import { beginPosting, type Posting } from './book.ts';
import { loadLedgerHistory } from './history.ts';
import { loadMonths } from './months.ts';
import { issueWaitingBills } from './next-bill.ts';

/**
 * Posts a void or a refund, and then the further invoice that it causes. The subscription is read first and always
 * written, so no bill can come between its history and the commit.
 */
export async function forgive<T>(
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
  const further = { at, currency, subscriptionId, correctionOf, corrections };
  if (draft.lines.length > 0) await posting.lowerOpenInvoices(posting.issue(draft, further), correctionOf);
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

/** `invoice` is the one that was read, with whatever else changes as it closes. */
export async function closingInvoiceWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord>,
  state: 'paid' | 'void',
  now: number,
  invoice = read.value,
): Promise<Write[]> {
  const changed = closeInvoice(invoice, state, now);
  if (!changed) return [];
  const recovery = await recoveryWrites(context, read.value);
  if (state === 'void') {
    const { id, number, currency } = invoice.view;
    const amount = invoice.collection?.waived ?? '0';
    const waiver = { id: `${id} void`, amount, description: `Credit on invoice ${number}, taken back with its void` };
    const post = (posting: Posting): void => {
      posting.change(read, changed);
      if (Number(amount) > 0) posting.issue(draftOneOff(waiver, currency, 'invoice', now), { at: now, currency });
    };
    return [...(await forgive(context, { before: read.value, after: changed.record }, post, now)).writes, ...recovery];
  }
  const posting = await beginPosting(context, now);
  posting.change(read, changed);
  return [...posting.writes(), ...recovery];
}
