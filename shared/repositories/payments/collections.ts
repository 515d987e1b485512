import type { Happening } from '../../domain/audit/event.ts';
import { isSame } from '../../domain/basics/canonical.ts';
import { describeInvoice, type Invoice, type InvoiceView } from '../../domain/ledger/invoice.ts';
import { type Collection, endUnpaid } from '../../domain/payments/collection.ts';
import type { Versioned, Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { queryAll, queryPages } from '../../table/read.ts';
import { transact } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { invoiceIn, invoiceWrites, loadInvoice } from '../invoices/invoices.ts';
import { loadSubscription, subscriptionWrites } from '../subscriptions.ts';
import { editPayer } from './payers.ts';

/** An invoice that is Stripe's to collect. */
export type Collected = Invoice & { collection: Collection };

export interface CollectionChange {
  collection: Partial<Collection>;
  paymentUrl?: string;
  happening?: Happening;
  /** What must commit with it. */
  writes?: Write[];
}

/** The ids of the invoices that are not yet closed both here and at Stripe, oldest first. */
export async function loadUncollected({ table, account }: AccountContext): Promise<string[]> {
  const prefix = keys.uncollected(account);
  return (await queryAll(table, prefix)).map(({ sk }) => sk.slice(prefix.sk.length));
}

export async function loadCollected(context: AccountContext, id: string): Promise<Versioned<Collected>> {
  const read = await loadInvoice(context, id);
  if (!read) throw new Error(`Invoice ${id} is missing`);
  return { ...read, value: { collection: {}, ...read.value } };
}

/** Applies a change to the invoice as it now is, which the vendor may have closed, and returns what that leaves. */
export function changeCollection(
  context: AccountContext,
  id: string,
  decide: (invoice: Collected, now: number) => Promise<CollectionChange | undefined> | CollectionChange | undefined,
): Promise<Collected> {
  return transact(context.table, async (now) => {
    const invoice = await loadCollected(context, id);
    const { value } = invoice;
    const { collection, paymentUrl = value.view.paymentUrl, happening, writes = [] } = (await decide(value, now)) ?? {};
    const record = {
      ...value,
      view: { ...value.view, paymentUrl },
      collection: { ...value.collection, ...collection },
    };
    if (isSame(record, value) && !happening) return { writes, result: value };
    const happenings = happening ? [happening] : [];
    return { writes: [...invoiceWrites(context, invoice, { record, happenings }, now), ...writes], result: record };
  });
}

/** Whether it is the first of its subscription's invoices that had something due. */
export async function isFirstDue({ table, account }: AccountContext, view: InvoiceView): Promise<boolean> {
  if (!view.subscriptionID) return false;
  for await (const page of queryPages(table, keys.invoice(account))) {
    const first = page
      .map((item) => invoiceIn(item).view)
      .find(({ subscriptionID, amountDue }) => subscriptionID === view.subscriptionID && Number(amountDue) > 0);
    if (first) return first.id === view.id;
  }
  return false;
}

/** Makes the invoice's plan past due, until the invoice is closed. */
export async function failureWrites(context: AccountContext, { id, subscriptionID }: InvoiceView): Promise<Write[]> {
  const { writes } = await editPayer(context, ({ failed }) => ({
    failed: failed.some(({ invoiceId }) => invoiceId === id)
      ? failed
      : [...failed, { invoiceId: id, subscriptionId: subscriptionID }],
  }));
  return writes;
}

export async function overdueChange(
  context: AccountContext,
  view: InvoiceView,
  endsPlan: boolean,
  now: number,
): Promise<CollectionChange> {
  const before = endsPlan && view.subscriptionID ? await loadSubscription(context, view.subscriptionID) : undefined;
  const ended = before && endUnpaid(before.record, { ...context, now });
  return {
    collection: { isOverdue: true },
    happening: {
      name: 'invoice.overdue',
      description: describeInvoice(view, ended ? 'is overdue, so its plan has ended' : 'is overdue'),
    },
    writes: ended && (await subscriptionWrites(context, { ...ended, before }, now)),
  };
}
