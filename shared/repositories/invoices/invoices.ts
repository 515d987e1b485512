import { isSame } from '../../domain/basics/canonical.ts';
import { digest, isUuid } from '../../domain/basics/ids.ts';
import {
  type ChangedInvoice,
  closeInvoice,
  EMPTY_BOOK,
  type Invoice,
  type InvoiceBook,
} from '../../domain/ledger/invoice.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import { withVoidedBill } from '../../domain/subscriptions/invoicing.ts';
import { itemOf, replace, type Versioned, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { invoiceQueues, keys } from '../../table/keys.ts';
import { getVersioned } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';
import { eventWrites } from '../events.ts';
import { editPayer, wakeStripe } from '../payments/payers.ts';
import { loadSubscription, subscriptionWrites } from '../subscriptions.ts';

export async function loadInvoice(
  { table, account }: AccountContext,
  id: string,
): Promise<Versioned<InvoiceRecord> | undefined> {
  return isUuid(id) ? getVersioned(table, keys.invoice(account, id)) : undefined;
}

export function loadBook({ table, account }: AccountContext): Promise<Versioned<InvoiceBook> | undefined> {
  return getVersioned(table, keys.invoiceBook(account));
}

/** An invoice with its events, and the account's book where that changes. Every write of an invoice goes through this. */
export function invoiceWrites(
  context: AccountContext,
  read: { invoice?: Versioned<InvoiceRecord>; book?: Versioned<InvoiceBook> },
  { record, happenings, book }: ChangedInvoice & { record: InvoiceRecord },
  now: number,
): Write[] {
  const { account } = context;
  const { id, state, subscriptionID } = record.view;
  const queues = invoiceQueues(state);
  const place = {
    queue: queues[Number.parseInt(digest(account).slice(0, 4), 16) % queues.length],
    position: `${id}#${account}`,
  };
  // One that was issued before Stripe was configured stays the vendor's to collect.
  const isForStripe = !read.invoice && state === 'open' && context.config.stripe !== undefined;
  const collection = isForStripe ? {} : record.collection;
  const hasNewState = state !== read.invoice?.value.view.state;
  const concernsStripe = collection && !collection.isSettled && hasNewState;
  const invoice = { ...record, collection, eventCount: record.eventCount + happenings.length };
  const relatedIds = subscriptionID ? [subscriptionID] : [];
  return [
    replace(keys.invoice(account, id), read.invoice, invoice, place),
    ...(book ? [replace(keys.invoiceBook(account), read.book, book)] : []),
    ...(isForStripe ? [{ put: itemOf(keys.uncollected(account, id), {}) }] : []),
    ...(concernsStripe ? [wakeStripe(account, now)] : []),
    ...(hasNewState ? [schedule({ kind: 'tally', owner: account, subject: id }, now, now)] : []),
    ...happenings.flatMap((happening, index) => {
      const subject = { resource: 'invoice', id, sequenceCount: record.eventCount + index + 1 } as const;
      return eventWrites(context, { ...happening, relatedIds }, subject, now);
    }),
  ];
}

/** A voided fee counts as neither paid nor creditable, which its subscription must know. */
async function voidedFeeWrites(context: AccountContext, { view, bill }: Invoice, now: number): Promise<Write[]> {
  const before = view.subscriptionID ? await loadSubscription(context, view.subscriptionID) : undefined;
  if (!before || bill === undefined) return [];
  const record = withVoidedBill(before.record, bill);
  return isSame(record, before.record) ? [] : subscriptionWrites(context, { before, record, happenings: [] }, now);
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
  invoice: Versioned<InvoiceRecord>,
  state: 'paid' | 'void',
  now: number,
): Promise<Write[]> {
  const book = state === 'void' ? await loadBook(context) : undefined;
  const changed = closeInvoice(invoice.value, state, book?.value ?? EMPTY_BOOK);
  if (!changed) return [];
  return [
    ...invoiceWrites(context, { invoice, book }, changed, now),
    ...(await recoveryWrites(context, invoice.value)),
    ...(state === 'void' ? await voidedFeeWrites(context, invoice.value, now) : []),
  ];
}
