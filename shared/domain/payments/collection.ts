// When an open invoice is charged, and when it is overdue.

import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { StripeConfig } from '../catalogue/config.ts';
import type { Invoice } from '../ledger/invoice.ts';
import type { SavedMethod } from './method.ts';
import type { Payer } from './payer.ts';

const BETWEEN_CHARGES = 3 * DAY;

/** How far an invoice has come at Stripe. */
export interface Collection {
  /** The only one of Stripe's invoices that may be finalized for it. */
  stripeId?: string;
  /** Stripe got it while the account had never saved a method. */
  isByLink?: boolean;
  awaitsMail?: boolean;
  /** A charge is on its way to Stripe, so the vendor cannot close the invoice. */
  chargingUntil?: number;
  /** A debit has begun, and how it ended has not been read. */
  isUnderWay?: boolean;
  /** The last that failed. `method` is its mark, or in format 2 its id. */
  lastCharge?: { method: string; at: number; tries?: number; isFinal?: boolean };
  /** A credit has been taken off its `amountDue`. */
  isLowered?: boolean;
  /** What one-off credits have taken off it. They were for this debt alone, so a void takes them back. */
  waived?: string;
  /** The Dashboard's credit notes that have been recorded. */
  notes?: string[];
  hasFailed?: boolean;
  overdueAt?: number;
  isOverdue?: boolean;
  /** One side was closed because the other was, so a payment at Stripe is no second one. */
  isSettled?: boolean;
  /** The last refusal that was announced. */
  refusal?: string;
  /** Its refunds that Stripe has yet to pay out, each with its `amountRefunded` before and after. */
  payouts?: { invoiceId: string; from: string; to: string }[];
  /** Of the refunds and lost disputes that began at Stripe: the invoice that records each, and what there was no room for. */
  returns?: Record<string, { invoiceId?: string; excess?: string }>;
  /** What its refunds that failed have left as credit. */
  carried?: string;
  /** The disputes that have been announced. */
  disputes?: string[];
  /** A dispute is lost, and what the invoice bought is still to be taken back. */
  awaitsTakeBack?: boolean;
}

/** An invoice as it is stored. */
export interface InvoiceRecord extends Invoice {
  /** Absent unless it is Stripe's to collect. */
  collection?: Collection;
}

/** A card that never pays must not buy two weeks of a plan, so a subscription's first invoice gets one day. */
export function timeToPay({ pastDueDays }: StripeConfig, { hasEverSaved }: Payer, isFirst: boolean): number {
  return (hasEverSaved && isFirst ? 1 : pastDueDays) * DAY;
}

/** The last charge that failed, if it was to this method. */
export function lastChargeTo({ lastCharge }: Collection, { id, mark }: SavedMethod): Collection['lastCharge'] {
  return lastCharge?.method === mark || lastCharge?.method === id ? lastCharge : undefined;
}

/** A new method is tried at once, and one that was declined every few days and at the deadline. */
export function nextChargeAt(collection: Collection, method: SavedMethod | undefined): number | undefined {
  const { isByLink, hasFailed, lastCharge, overdueAt, isOverdue } = collection;
  if (!method) return undefined;
  // Its money may be on the way by other means, so a method that is saved later is the last resort.
  if (isByLink && !hasFailed && !lastCharge) return overdueAt;
  const last = lastChargeTo(collection, method);
  if (!last) return 0;
  if (last.isFinal || isOverdue || hasPassed(overdueAt, last.at)) return undefined;
  return earliest([last.at + BETWEEN_CHARGES, overdueAt]);
}

/** When something must next be done about an invoice that Stripe has, unless it is paid first. */
export function nextStepAt(collection: Collection, method: SavedMethod | undefined): number | undefined {
  const { awaitsMail, overdueAt, isOverdue } = collection;
  if (awaitsMail || (!method && overdueAt === undefined)) return 0;
  return earliest([nextChargeAt(collection, method), isOverdue ? undefined : overdueAt]);
}
