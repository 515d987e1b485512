// An invoice that is open both here and at Stripe: its charges, its failure and its deadline.
import type Stripe from 'stripe';
import { hasPassed, MINUTE } from '../../domain/basics/time.ts';
import { describeInvoice, type InvoiceView } from '../../domain/ledger/invoice.ts';
import { type Collection, timeToPay } from '../../domain/payments/collection.ts';
import {
  type Collected,
  type CollectionChange,
  changeCollection,
  failureWrites,
  isFirstDue,
  overdueChange,
} from '../../repositories/payments/collections.ts';
import type { Connection } from './connection.ts';
import { type Decline, payInvoice, sendInvoice } from './invoices.ts';
import type { KnownPayer } from './payer.ts';

/** Outlasts the calls of one charge. */
const CHARGE_HOLD = MINUTE;

/** One run of an account's job. */
export interface Run extends Connection {
  payer: KnownPayer;
}

async function deadline(run: Run, { view, collection }: Collected, now: number): Promise<number> {
  return collection.overdueAt ?? now + timeToPay(run.settings, run.payer, await isFirstDue(run, view));
}

/** Stores the link. With no method to charge, the time to pay by it begins. */
export function notePaymentLink(run: Run, id: string, theirs: Stripe.Invoice): Promise<Collected> {
  const { method, hasEverSaved } = run.payer;
  const paymentUrl = theirs.hosted_invoice_url ?? undefined;
  return changeCollection(run, id, async (invoice, now) => {
    if (method || invoice.collection.overdueAt !== undefined || theirs.status === 'paid')
      return { paymentUrl, collection: {} };
    const [overdueAt, awaitsMail] = [await deadline(run, invoice, now), theirs.collection_method === 'send_invoice'];
    return { paymentUrl, collection: { overdueAt, awaitsMail, isByLink: !hasEverSaved } };
  });
}

export async function mail(run: Run, id: string, theirs: Stripe.Invoice): Promise<Collected> {
  if (theirs.status === 'open') await sendInvoice(run.stripe, theirs.id);
  return changeCollection(run, id, () => ({ collection: { awaitsMail: undefined } }));
}

function describeFailure(view: InvoiceView, decline?: Decline): string {
  return describeInvoice(view, decline?.code ? `could not be charged (${decline.code})` : 'could not be charged');
}

async function failure(run: Run, invoice: Collected, now: number, decline?: Decline): Promise<CollectionChange> {
  const { view } = invoice;
  return {
    collection: { hasFailed: true, overdueAt: await deadline(run, invoice, now) },
    happening: { name: 'invoice.payment.failed', description: describeFailure(view, decline) },
    writes: await failureWrites(run, view),
  };
}

/** For a failure that was not the answer to a charge: one by the link, or a debit that came back. */
export function noteFailedPayment(run: Run, id: string): Promise<Collected> {
  return changeCollection(run, id, (invoice, now) =>
    invoice.view.state === 'open' ? failure(run, invoice, now) : undefined,
  );
}

/** The hold and the vendor's `paid` or `void` write the same item, so only one of them comes first. */
export async function charge(run: Run, id: string, theirs: Stripe.Invoice, method: string): Promise<Stripe.Invoice> {
  const held = await changeCollection(run, id, ({ view }, now) =>
    view.state === 'open' ? { collection: { chargingUntil: now + CHARGE_HOLD } } : undefined,
  );
  if (held.view.state !== 'open') return theirs;

  const { invoice: charged = theirs, decline } = await payInvoice(run.stripe, theirs.id, method).catch(
    async (error) => {
      await changeCollection(run, id, () => ({ collection: { chargingUntil: undefined } }));
      throw error;
    },
  );
  // The hold stays until ours is paid too.
  if (charged.status === 'paid') return charged;
  await changeCollection(run, id, async (invoice, now) => {
    const { hasFailed, lastCharge } = invoice.collection;
    const isFinal = decline?.isFinal || theirs.status === 'uncollectible';
    const tried: Partial<Collection> = { chargingUntil: undefined, lastCharge: { method, at: now, isFinal } };
    const isAnotherMethod = lastCharge !== undefined && lastCharge.method !== method;
    const isNews = decline && invoice.view.state === 'open' && (!hasFailed || isAnotherMethod);
    const failed = isNews ? await failure(run, invoice, now, decline) : undefined;
    return { ...failed, collection: { ...failed?.collection, ...tried } };
  });
  return charged;
}

/** An account that has only ever paid by link is left to the vendor. */
export function declareOverdue(run: Run, id: string): Promise<Collected> {
  return changeCollection(run, id, ({ view, collection }, now) =>
    view.state === 'open' && !collection.isOverdue && hasPassed(collection.overdueAt, now)
      ? overdueChange(run, view, run.payer.hasEverSaved === true, now)
      : undefined,
  );
}
