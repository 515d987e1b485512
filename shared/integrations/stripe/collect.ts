// Brings one invoice and its counterpart at Stripe to the same state.

import type Stripe from 'stripe';
import { DAY, earliest, hasPassed } from '../../domain/basics/time.ts';
import { describeInvoice } from '../../domain/ledger/invoice.ts';
import { nextChargeAt, nextStepAt } from '../../domain/payments/collection.ts';
import { closingInvoiceWrites } from '../../repositories/invoices/settle.ts';
import { type Collected, changeCollection, loadCollected } from '../../repositories/payments/collections.ts';
import { keys } from '../../table/keys.ts';
import { change } from '../../table/write.ts';
import { reportRefusal } from './connection.ts';
import { charge, declareOverdue, mail, noteFailedPayment, notePaymentLink, type Run } from './dunning.ts';
import { Refusal } from './failure.ts';
import { deleteDrafts, finalizedAtStripe } from './finalize.ts';
import { isPaymentUnderWay, markPaid, readInvoice, voidInvoice } from './invoices.ts';

function closedState({ status }: Stripe.Invoice): 'paid' | 'void' | undefined {
  if (status === 'paid') return 'paid';
  return status === 'void' ? 'void' : undefined;
}

function hasUnnotedAttempt({ collection }: Collected, theirs: Stripe.Invoice): boolean {
  return theirs.attempt_count > 0 && !collection.hasFailed;
}

/** Stripe's word closes an open invoice. One that the vendor closed first, and that Stripe was paid for, needs a person. */
async function closeOurs(run: Run, id: string, state: 'paid' | 'void'): Promise<void> {
  await change(run.table, async (now) => {
    const read = await loadCollected(run, id);
    if (read.value.view.state !== 'open') return [];
    const settled = { ...read, value: { ...read.value, collection: { ...read.value.collection, isSettled: true } } };
    return closingInvoiceWrites(run, settled, state, now);
  });
  const { view, collection } = (await loadCollected(run, id)).value;
  if (state !== 'paid' || collection.isSettled) return;
  const what = `was marked ${view.state} here, but Stripe has collected it. See whether a refund is due`;
  await reportRefusal(run, new Refusal(describeInvoice(view, what)), id);
}

async function closeTheirs(run: Run, { view }: Collected, theirs: Stripe.Invoice): Promise<void> {
  if (view.state === 'void') await voidInvoice(run.stripe, theirs.id);
  else {
    await changeCollection(run, view.id, () => ({ collection: { isSettled: true } }));
    await markPaid(run.stripe, theirs.id);
  }
}

/** Does what is due for an invoice that is open on both sides, and returns Stripe's as that leaves it. */
async function pursue(run: Run, invoice: Collected, read: Stripe.Invoice, mayEnd: boolean): Promise<Stripe.Invoice> {
  const { method } = run.payer;
  const { id } = invoice.view;
  if (isPaymentUnderWay(read)) return read;
  const { collection } = hasUnnotedAttempt(invoice, read) ? await noteFailedPayment(run, id) : invoice;

  let theirs = read;
  if (method && hasPassed(nextChargeAt(collection, method), Date.now())) {
    theirs = await charge(run, id, read, method);
    if (closedState(theirs)) return theirs;
    theirs = await readInvoice(run.stripe, read.id);
    if (closedState(theirs) || isPaymentUnderWay(theirs)) return theirs;
  }

  if (mayEnd) await declareOverdue(run, id);
  if (collection.awaitsMail) await mail(run, id, theirs);
  return theirs;
}

/** Open invoices are read daily, since an event may never come. */
function nextLookAt({ collection }: Collected, method: string | undefined): number | undefined {
  return earliest([nextStepAt(collection, method), Date.now() + DAY]);
}

export interface Sight {
  /** The customer's open invoices, as Stripe has just listed them. */
  open: ReadonlyMap<string, Stripe.Invoice>;
  /** Nothing that the customer may have done to pay has gone unread. */
  mayEnd: boolean;
}

/** Returns when to look again, or undefined once it is closed on both sides. */
export async function collect(run: Run, id: string, { open, mayEnd }: Sight): Promise<number | undefined> {
  const { table, account, payer } = run;
  let invoice = (await loadCollected(run, id)).value;
  const listed = invoice.view.paymentUrl ? open.get(invoice.collection.stripeId ?? '') : undefined;
  const lookAt = nextLookAt(invoice, payer.method);
  const isQuiet = listed && invoice.view.state === 'open' && !hasUnnotedAttempt(invoice, listed);
  if (isQuiet && !hasPassed(lookAt, Date.now())) return lookAt;

  let theirs = await finalizedAtStripe(run, payer, invoice);
  if (theirs) {
    invoice = await notePaymentLink(run, id, theirs);
    if (invoice.view.state === 'open' && !closedState(theirs)) {
      theirs = await pursue(run, invoice, theirs, mayEnd);
      invoice = (await loadCollected(run, id)).value;
    }
    const state = closedState(theirs);
    if (state) await closeOurs(run, id, state);
    else if (invoice.view.state !== 'open') await closeTheirs(run, invoice, theirs);
    else return isPaymentUnderWay(theirs) ? Date.now() + DAY : nextLookAt(invoice, payer.method);
  }
  await deleteDrafts(run, payer.customer, id);
  await change(table, async () => [{ delete: keys.uncollected(account, id) }]);
  return undefined;
}
