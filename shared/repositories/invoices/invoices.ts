import type { Changed } from '../../domain/audit/event.ts';
import { digest, isUuid } from '../../domain/basics/ids.ts';
import { withPayments } from '../../domain/ledger/invoice.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import { contentOf, type Item, itemOf, replace, type Versioned, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { invoiceQueues, keys } from '../../table/keys.ts';
import { getItem } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';
import { eventWrites } from '../events.ts';
import { wakeStripe } from '../payments/payers.ts';

export function invoiceIn(item: Item): InvoiceRecord {
  return withPayments(contentOf<InvoiceRecord>(item));
}

export async function loadInvoice(
  { table, account }: AccountContext,
  id: string,
): Promise<Versioned<InvoiceRecord> | undefined> {
  const item = isUuid(id) ? await getItem(table, keys.invoice(account, id)) : undefined;
  return item && { value: invoiceIn(item), revision: Number(item.revision) };
}

/** An invoice with its events. Every write of an invoice goes through this. */
export function invoiceWrites(
  context: AccountContext,
  read: Versioned<InvoiceRecord> | undefined,
  { record, happenings }: Changed<InvoiceRecord>,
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
  const isForStripe = !read && state === 'open' && context.config.stripe !== undefined;
  const collection = isForStripe ? {} : record.collection;
  const hasNewState = state !== read?.value.view.state;
  const concernsStripe = collection && !collection.isSettled && hasNewState;
  const invoice = { ...record, collection, eventCount: record.eventCount + happenings.length };
  const relatedIds = subscriptionID ? [subscriptionID] : [];
  return [
    replace(keys.invoice(account, id), read, invoice, place),
    ...(isForStripe ? [{ put: itemOf(keys.uncollected(account, id), {}) }] : []),
    ...(concernsStripe ? [wakeStripe(account, now)] : []),
    ...(hasNewState ? [schedule({ kind: 'tally', owner: account, subject: id }, now, now)] : []),
    ...happenings.flatMap((happening, index) => {
      const subject = { resource: 'invoice', id, sequenceCount: record.eventCount + index + 1 } as const;
      return eventWrites(context, { ...happening, relatedIds }, subject, now);
    }),
  ];
}
