import type { Happening } from '../../domain/audit/event.ts';
import { isSame } from '../../domain/basics/canonical.ts';
import type { Invoice, InvoiceView } from '../../domain/ledger/invoice.ts';
import type { Collection } from '../../domain/payments/collection.ts';
import type { SavedMethod } from '../../domain/payments/method.ts';
import type { Versioned, Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { queryPages } from '../../table/read.ts';
import { transact } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { invoiceIn, invoiceWrites, loadInvoice } from '../invoices/invoices.ts';
import { editPayer } from './payers.ts';

/** An invoice that is Stripe's to collect. */
export type Collected = Invoice & { collection: Collection };

export interface CollectionChange {
  collection: Partial<Collection>;
  /** `null` takes it away. */
  paymentUrl?: string | null;
  happening?: Happening;
  /** What must commit with it. */
  writes?: Write[];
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
      view: { ...value.view, paymentUrl: paymentUrl ?? undefined },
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

/** The methods of one account that are remembered as refused. */
const MOST_REFUSED = 10;

/** Makes the invoice's plan past due, until the invoice is closed. `refused` is a method never to be charged again. */
export async function failureWrites(
  context: AccountContext,
  { id: invoiceId, subscriptionID: subscriptionId }: InvoiceView,
  { mustConfirm, refused }: { mustConfirm?: boolean; refused?: SavedMethod },
): Promise<Write[]> {
  const { writes } = await editPayer(context, ({ failed, refusedMethods = [] }) => {
    const place = failed.findIndex((one) => one.invoiceId === invoiceId);
    return {
      failed: failed.toSpliced(place < 0 ? failed.length : place, 1, { invoiceId, subscriptionId, mustConfirm }),
      ...(refused && { method: undefined, refusedMethods: [...refusedMethods, refused.mark].slice(-MOST_REFUSED) }),
    };
  });
  return writes;
}
