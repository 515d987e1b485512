// Makes Stripe ask for what is due here. Credits of ours become credit notes, and the Dashboard's become credits.
import type Stripe from 'stripe';
import { creditInvoice, restoreAmountDue } from '../../repositories/payments/amounts.ts';
import { type Collected, loadCollected } from '../../repositories/payments/collections.ts';
import { isTooSmallToCharge, ourAmount, stripeAmount } from './amounts.ts';
import type { Connection } from './connection.ts';
import { createNote, isOurs, netOf, netOfNote, notesOn } from './credit-notes.ts';
import { isRejected } from './failure.ts';
import { isPaymentUnderWay, isUnpaid, readInvoice } from './invoices.ts';

/** Stripe's invoice, and what it asks for or has collected before tax. */
export interface Asked {
  theirs: Stripe.Invoice;
  net: number;
}

export function dueAtStripe({ view }: Collected): number {
  return stripeAmount(view.amountDue, view.currency);
}

/** Whether the two are known to agree, without a look at any credit note. */
export function isPlain(invoice: Collected, theirs: Stripe.Invoice): boolean {
  return !theirs.pre_payment_credit_notes_amount && theirs.subtotal === dueAtStripe(invoice);
}

export function hasOtherNotes(one: Stripe.Invoice, other: Stripe.Invoice): boolean {
  return one.pre_payment_credit_notes_amount !== other.pre_payment_credit_notes_amount;
}

/** No card could pay it. With `isTooSmall`, Stripe has said so itself. */
export function forgiveRemainder(connection: Connection, id: string, isTooSmall = false): Promise<undefined> {
  return creditInvoice(connection, id, ({ view: { number, amountDue, currency }, collection }) =>
    collection.isLowered && Number(amountDue) > 0 && (isTooSmall || isTooSmallToCharge(amountDue, currency))
      ? { amount: amountDue, description: `The rest of invoice ${number}, too small to collect` }
      : undefined,
  );
}

function recordNote(connection: Connection, id: string, note: Stripe.CreditNote): Promise<undefined> {
  return creditInvoice(connection, id, ({ view, collection }) => {
    const [amount, description] = [ourAmount(netOfNote(note), view.currency), `Credit note on invoice ${view.number}`];
    return collection.notes?.includes(note.id) || Number(amount) === 0
      ? undefined
      : { amount, description, noteId: note.id };
  });
}

/** While a payment is under way Stripe takes no note, so then the two may still differ. */
export async function agreeOnAmount(
  connection: Connection,
  invoice: Collected,
  theirs: Stripe.Invoice,
): Promise<Asked> {
  const { stripe } = connection;
  const { id, currency, state } = invoice.view;
  if (state === 'void' || isPlain(invoice, theirs)) return { theirs, net: theirs.subtotal };
  const notes = await notesOn(stripe, theirs);
  const net = netOf(theirs, notes);
  for (const note of notes) if (!isOurs(note)) await recordNote(connection, id, note);
  if (!isUnpaid(theirs) || isPaymentUnderWay(theirs)) return { theirs, net };

  await forgiveRemainder(connection, id);
  const due = dueAtStripe((await loadCollected(connection, id)).value);
  if (due >= net) return { theirs, net };
  await createNote(stripe, theirs, notes, net - due).catch((error) => {
    if (!isRejected(error)) throw error;
  });
  // Only the invoice can say whether it was taken: a key replays a note that has been voided since.
  const after = await readInvoice(stripe, theirs.id);
  if (hasOtherNotes(after, theirs)) return agreeOnAmount(connection, invoice, after);
  if (isUnpaid(after) && !isPaymentUnderWay(after)) await restoreAmountDue(connection, id, ourAmount(net, currency));
  return { theirs: after, net };
}
