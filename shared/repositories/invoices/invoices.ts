import type { Changed } from '../../domain/audit/event.ts';
import { digest, isUuid } from '../../domain/basics/ids.ts';
import { withPayments } from '../../domain/ledger/invoice.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import { contentOf, type Item, itemOf, replace, type Versioned, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { invoiceQueues, keys } from '../../table/keys.ts';
import { getItem, getItems, queryAll } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';
import { eventWrites } from '../events.ts';
import { wakeStripe } from '../payments/payers.ts';

export function invoiceIn(item: Item): InvoiceRecord {
  return withPayments(contentOf<InvoiceRecord>(item));
}

function versionedInvoice(item: Item): Versioned<InvoiceRecord> {
  return { value: invoiceIn(item), revision: Number(item.revision) };
}

export async function loadInvoice(
  { table, account }: AccountContext,
  id: string,
): Promise<Versioned<InvoiceRecord> | undefined> {
  const item = isUuid(id) ? await getItem(table, keys.invoice(account, id)) : undefined;
  return item && versionedInvoice(item);
}

/** The invoices that are not yet closed both here and at Stripe, oldest first. */
export async function loadUncollected({ table, account }: AccountContext): Promise<Versioned<InvoiceRecord>[]> {
  const prefix = keys.uncollected(account);
  const wanted = (await queryAll(table, prefix)).map(({ sk }) => keys.invoice(account, sk.slice(prefix.sk.length)));
  return (await getItems(table, wanted))
    .map(versionedInvoice)
    .sort((a, b) => a.value.view.number - b.value.view.number);
}

/** An invoice with its events. Every write of an invoice goes through this. */
export function invoiceWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord> | undefined,
  { record, happenings }: Changed<InvoiceRecord>,
  now: number,
): Write[] {
  const { account } = context;
  const { id, state, subscriptionID, amountDue, payout } = record.view;
  const queues = invoiceQueues(state);
  const place = {
    queue: queues[Number.parseInt(digest(account).slice(0, 4), 16) % queues.length],
    position: `${id}#${account}`,
  };
  // One that was issued before Stripe was configured stays the vendor's to collect.
  const isForStripe = !read && state === 'open' && context.config.stripe !== undefined;
  const collection = isForStripe ? {} : record.collection;
  const hasNewState = state !== read?.value.view.state;
  const concernsStripe =
    collection && !collection.isSettled && (hasNewState || amountDue !== read?.value.view.amountDue);
  const concernsTotals = hasNewState || payout !== read?.value.view.payout;
  const invoice = { ...record, collection, eventCount: record.eventCount + happenings.length };
  const relatedIds = subscriptionID ? [subscriptionID] : [];
  return [
    replace(keys.invoice(account, id), read, invoice, place),
    ...(isForStripe ? [{ put: itemOf(keys.uncollected(account, id), {}) }] : []),
    ...(concernsStripe ? [wakeStripe(account, now)] : []),
    ...(concernsTotals ? [schedule({ kind: 'tally', owner: account, subject: id }, now, now)] : []),
    ...happenings.flatMap((happening, index) => {
      const subject = { resource: 'invoice', id, sequenceCount: record.eventCount + index + 1 } as const;
      return eventWrites(context, { ...happening, relatedIds }, subject, now);
    }),
  ];
}
