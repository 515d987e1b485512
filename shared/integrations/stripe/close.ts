// Closes an invoice on one side because it has closed on the other, or moves it to a new customer.
import type Stripe from 'stripe';
import { describeInvoice } from '../../domain/ledger/invoice.ts';
import { restored } from '../../domain/payments/lowering.ts';
import { closingInvoiceWrites } from '../../repositories/invoices/settle.ts';
import { type Collected, changeCollection, loadCollected } from '../../repositories/payments/collections.ts';
import { change } from '../../table/write.ts';
import { ourAmount } from './amounts.ts';
import { type Connection, reportRefusal } from './connection.ts';
import { voidNotes } from './credit-notes.ts';
import { Refusal } from './failure.ts';
import { isUnpaid, markPaid, voidInvoice } from './invoices.ts';
import { dueAtStripe } from './lower.ts';

/**
 * Stripe's word closes an open invoice. `net` is what it was paid, before tax: a credit that it had not yet taken off is
 * carried. One that the vendor closed first, and that Stripe was paid for, needs a person.
 */
export async function closeOurs(
  connection: Connection,
  id: string,
  state: 'paid' | 'void',
  net: number,
): Promise<void> {
  await change(connection.table, async (now) => {
    const read = await loadCollected(connection, id);
    const { view, collection } = read.value;
    if (view.state !== 'open') return [];
    const settled = { ...read.value, collection: { ...collection, isSettled: true } };
    const hasPaidMore = state === 'paid' && net > dueAtStripe(settled);
    const invoice = hasPaidMore ? restored(settled, ourAmount(net, view.currency)) : settled;
    return closingInvoiceWrites(connection, read, state, now, invoice);
  });
  const { view, collection } = (await loadCollected(connection, id)).value;
  if (state !== 'paid' || net === 0 || collection.isSettled) return;
  const what = `was marked ${view.state} here, but Stripe has collected it. See whether a refund is due`;
  await reportRefusal(connection, new Refusal(describeInvoice(view, what)), id);
}

async function voidTheirs({ stripe }: Connection, theirs: Stripe.Invoice): Promise<void> {
  await voidNotes(stripe, theirs);
  await voidInvoice(stripe, theirs.id);
}

export async function closeTheirs(connection: Connection, { view }: Collected, theirs: Stripe.Invoice): Promise<void> {
  if (view.state === 'void') return voidTheirs(connection, theirs);
  await changeCollection(connection, view.id, () => ({ collection: { isSettled: true } }));
  await markPaid(connection.stripe, theirs.id);
}

/** The deleted customer's invoice is void before the new one's is made, so only one of them can ever be paid. */
export async function withdrawFromDeleted(connection: Connection, id: string, theirs: Stripe.Invoice): Promise<void> {
  if (isUnpaid(theirs)) await voidTheirs(connection, theirs);
  await changeCollection(connection, id, ({ collection }) =>
    collection.stripeId === theirs.id
      ? { paymentUrl: null, collection: { stripeId: undefined, isUnderWay: undefined } }
      : undefined,
  );
}
