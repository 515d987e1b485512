// Brings one invoice and its counterpart at Stripe to the same state.

import type Stripe from 'stripe';
import { DAY, earliest, hasPassed } from '../../domain/basics/time.ts';
import { nextChargeAt, nextStepAt } from '../../domain/payments/collection.ts';
import { issueWaitingBills } from '../../repositories/invoices/next-bill.ts';
import { type Collected, loadCollected } from '../../repositories/payments/collections.ts';
import { releasePricedUnits } from '../../repositories/payments/take-back.ts';
import { keys } from '../../table/keys.ts';
import { change } from '../../table/write.ts';
import { idOf } from './client.ts';
import { closeOurs, closeTheirs, withdrawFromDeleted } from './close.ts';
import { charge, declareOverdue, mail, noteFailedPayment, notePaymentLink, noteUnderWay } from './dunning.ts';
import { deleteDrafts, finalizedAtStripe } from './finalize.ts';
import { isPaymentUnderWay, isUnpaid, lastDecline } from './invoices.ts';
import { type Asked, agreeOnAmount, forgiveRemainder, hasOtherNotes, isPlain } from './lower.ts';
import type { Run } from './payer.ts';

function hasUnnotedAttempt({ collection }: Collected, theirs: Stripe.Invoice): boolean {
  return collection.isUnderWay === true || (theirs.attempt_count > 0 && !collection.hasFailed);
}

/** Does what is due for an invoice that is open on both sides, and returns Stripe's as that leaves it. */
async function pursue(run: Run, invoice: Collected, asked: Asked, mayEnd: boolean): Promise<Stripe.Invoice> {
  const { method } = run;
  const { id } = invoice.view;
  let { theirs } = asked;
  if (isPaymentUnderWay(theirs)) {
    await noteUnderWay(run, id);
    return theirs;
  }
  const decline = lastDecline(theirs);
  // The answer to a new method's first charge may have been lost.
  const isUnheard =
    method && decline.method === method.id && !invoice.collection.lastCharge?.method.startsWith(method.id);
  const { collection } =
    isUnheard || hasUnnotedAttempt(invoice, theirs) ? await noteFailedPayment(run, id, theirs, decline) : invoice;

  if (method && hasPassed(nextChargeAt(collection, method), Date.now())) {
    const charged = await charge(run, id, asked, method);
    if (!charged || !isUnpaid(charged) || isPaymentUnderWay(charged)) return charged ?? theirs;
    theirs = charged;
  }

  if (mayEnd) await declareOverdue(run, id);
  if (collection.awaitsMail) await mail(run, id, theirs);
  return theirs;
}

/** Open invoices are read daily, since an event may never come. */
function nextLookAt({ collection }: Collected, { method }: Run): number | undefined {
  return earliest([collection.isUnderWay ? undefined : nextStepAt(collection, method), Date.now() + DAY]);
}

export interface Sight {
  /** The customer's open invoices, as Stripe has just listed them. */
  open: ReadonlyMap<string, Stripe.Invoice>;
  /** Nothing that the customer may have done to pay has gone unread. */
  mayEnd: boolean;
}

async function current(run: Run, id: string): Promise<Collected> {
  return (await loadCollected(run, id)).value;
}

/** Stripe's finalized invoice for the account's present customer, or an earlier one's that has been paid. */
async function counterpartOf(run: Run, invoice: Collected): Promise<Stripe.Invoice | undefined> {
  const { id } = invoice.view;
  const theirs = await finalizedAtStripe(run, run.payer, invoice);
  const isStranded = theirs && idOf(theirs.customer) !== run.payer.customer && invoice.view.state === 'open';
  if (!isStranded || theirs.status === 'paid' || isPaymentUnderWay(theirs)) return theirs;
  await withdrawFromDeleted(run, id, theirs);
  return finalizedAtStripe(run, run.payer, await current(run, id));
}

/** False while it is open on both sides. */
async function settle(run: Run, id: string, read: Stripe.Invoice, mayEnd: boolean): Promise<boolean> {
  let asked = await agreeOnAmount(run, await notePaymentLink(run, id, read), read);
  let [invoice, { theirs }] = [await current(run, id), asked];
  if (invoice.view.state === 'open' && isUnpaid(theirs)) {
    theirs = await pursue(run, invoice, asked, mayEnd);
    invoice = await current(run, id);
    if (theirs.status === 'paid' && hasOtherNotes(theirs, asked.theirs))
      asked = await agreeOnAmount(run, invoice, theirs);
  }
  if (!isUnpaid(theirs)) await closeOurs(run, id, theirs.status === 'paid' ? 'paid' : 'void', asked.net);
  else if (invoice.view.state !== 'open') await closeTheirs(run, invoice, theirs);
  else return false;
  return true;
}

/** Returns when to look again, or undefined once it is closed on both sides. */
export async function collect(run: Run, id: string, { open, mayEnd }: Sight): Promise<number | undefined> {
  const { table, account, payer } = run;
  let invoice = await current(run, id);
  const { view, collection } = invoice;
  const listed = view.paymentUrl && view.state === 'open' ? open.get(collection.stripeId ?? '') : undefined;
  const isQuiet = listed && isPlain(invoice, listed) && !hasUnnotedAttempt(invoice, listed);
  if (isQuiet && !hasPassed(nextLookAt(invoice, run), Date.now()))
    return nextLookAt(await notePaymentLink(run, id, listed), run);

  // The credit for what it has taken back comes before any charge.
  if (collection.isOverdue) await issueWaitingBills(run);
  if (collection.isLowered && !view.paymentUrl) await forgiveRemainder(run, id);
  if (collection.isOverdue || collection.isLowered) invoice = await current(run, id);

  const theirs = await counterpartOf(run, invoice);
  if (theirs && !(await settle(run, id, theirs, mayEnd))) return nextLookAt(await current(run, id), run);
  if (!theirs) await closeOurs(run, id, 'paid', 0);
  await releasePricedUnits(run, await current(run, id));
  await deleteDrafts(run, payer.customer, id);
  await change(table, async () => [{ delete: keys.uncollected(account, id) }]);
  return undefined;
}
