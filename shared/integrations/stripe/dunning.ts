// An invoice that is open both here and at Stripe: its charges, its failure and its deadline.
import type Stripe from 'stripe';
import { hasPassed, MINUTE } from '../../domain/basics/time.ts';
import { describeInvoice, type InvoiceView } from '../../domain/ledger/invoice.ts';
import { lastChargeTo, timeToPay } from '../../domain/payments/collection.ts';
import { type Decline, type SavedMethod, type Verdict, verdictOn } from '../../domain/payments/method.ts';
import {
  type Collected,
  changeCollection,
  failureWrites,
  isFirstDue,
} from '../../repositories/payments/collections.ts';
import { overdueChange } from '../../repositories/payments/take-back.ts';
import { codesIn } from './failure.ts';
import { allowMethod, isUnpaid, payInvoice, sendInvoice } from './invoices.ts';
import { type Asked, dueAtStripe, forgiveRemainder } from './lower.ts';
import type { Run } from './payer.ts';

/** Outlasts the calls of one charge. */
const CHARGE_HOLD = MINUTE;

async function deadline(run: Run, { view, collection }: Collected, now: number): Promise<number> {
  return collection.overdueAt ?? now + timeToPay(run.settings, run.payer, await isFirstDue(run, view));
}

/** Stores the link, which expires unless it is read afresh. With no method to charge, the time to pay by it begins. */
export function notePaymentLink(run: Run, id: string, theirs: Stripe.Invoice): Promise<Collected> {
  const paymentUrl = theirs.hosted_invoice_url ?? undefined;
  return changeCollection(run, id, async (invoice, now) => {
    const hasBegun = invoice.collection.overdueAt !== undefined && invoice.view.paymentUrl !== undefined;
    if (run.method || hasBegun || theirs.status === 'paid') return { paymentUrl, collection: {} };
    const [overdueAt, awaitsMail] = [await deadline(run, invoice, now), theirs.collection_method === 'send_invoice'];
    return { paymentUrl, collection: { overdueAt, awaitsMail, isByLink: !run.payer.hasEverSaved } };
  });
}

export async function mail(run: Run, id: string, theirs: Stripe.Invoice): Promise<Collected> {
  if (theirs.status === 'open') await sendInvoice(run.stripe, theirs.id);
  return changeCollection(run, id, () => ({ collection: { awaitsMail: undefined } }));
}

function describeFailure(view: InvoiceView, { code }: Decline, verdict: Verdict | undefined): string {
  if (verdict === 'confirm') return describeInvoice(view, 'needs the customer to confirm its payment, at paymentUrl');
  return describeInvoice(view, codesIn(code) ? `could not be charged (${codesIn(code)})` : 'could not be charged');
}

/** A failure that names another method than the saved one was by the link, and says nothing of the saved one. */
export function noteFailedPayment(run: Run, id: string, theirs: Stripe.Invoice, decline: Decline): Promise<Collected> {
  const method = (decline.method ?? run.method?.id) === run.method?.id ? run.method : undefined;
  return changeCollection(run, id, async (invoice, now) => {
    const { view, collection } = invoice;
    const ended = { chargingUntil: undefined, isUnderWay: undefined };
    if (view.state !== 'open') return { collection: ended };

    const last = method && lastChargeTo(collection, method);
    const tries = last ? (last.tries ?? 1) + 1 : 1;
    const verdict = method && verdictOn(decline, method, tries);
    const isFinal = verdict !== 'retry' || theirs.status === 'uncollectible';
    const lastCharge = method ? { method: method.mark, at: now, tries, isFinal } : collection.lastCharge;
    const isAnotherMethod = method && collection.lastCharge && !last;
    const isNews = !collection.hasFailed || isAnotherMethod || verdict === 'confirm';
    const description = describeFailure(view, decline, verdict);
    const consequences = {
      mustConfirm: verdict === 'confirm' || undefined,
      refused: verdict === 'refused' ? method : undefined,
    };
    return {
      collection: { ...ended, lastCharge, hasFailed: true, overdueAt: await deadline(run, invoice, now) },
      happening: isNews ? { name: 'invoice.payment.failed', description, paymentUrl: view.paymentUrl } : undefined,
      writes: method || !collection.hasFailed ? await failureWrites(run, view, consequences) : [],
    };
  });
}

export function noteUnderWay(run: Run, id: string): Promise<Collected> {
  return changeCollection(run, id, () => ({ collection: { chargingUntil: undefined, isUnderWay: true } }));
}

/**
 * The hold, the vendor's `paid` or `void` and a credit write the same item, so only one of them comes first. Undefined
 * if it was one of those others.
 */
export async function charge(
  run: Run,
  id: string,
  { theirs, net }: Asked,
  method: SavedMethod,
): Promise<Stripe.Invoice | undefined> {
  const isAsAsked = (invoice: Collected): boolean => invoice.view.state === 'open' && dueAtStripe(invoice) >= net;
  await allowMethod(run.stripe, theirs, method);
  const held = await changeCollection(run, id, (invoice, now) =>
    isAsAsked(invoice) ? { collection: { chargingUntil: now + CHARGE_HOLD } } : undefined,
  );
  if (!isAsAsked(held)) return undefined;

  const release = (): Promise<Collected> =>
    changeCollection(run, id, () => ({ collection: { chargingUntil: undefined } }));
  const { invoice: charged, decline } = await payInvoice(run.stripe, theirs.id, method.id).catch(async (error) => {
    await release();
    throw error;
  });
  if (decline?.code === 'amount_too_small' && held.collection.isLowered) {
    await forgiveRemainder(run, id, true);
    await release();
    return undefined;
  }
  if (decline) await noteFailedPayment(run, id, charged, decline);
  // Once it is paid, the hold stays until ours is too.
  else if (isUnpaid(charged)) await noteUnderWay(run, id);
  return charged;
}

/** An account that has only ever paid by link is left to the vendor. */
export function declareOverdue(run: Run, id: string): Promise<Collected> {
  return changeCollection(run, id, (invoice, now) => {
    const { isOverdue, overdueAt } = invoice.collection;
    const isDue = invoice.view.state === 'open' && Number(invoice.view.amountDue) > 0;
    return isDue && !isOverdue && hasPassed(overdueAt, now)
      ? overdueChange(run, invoice, run.payer.hasEverSaved ? overdueAt : undefined, now)
      : undefined;
  });
}
