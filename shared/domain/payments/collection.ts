// When an open invoice is charged, and when it is overdue.

import type { Circumstances } from '../audit/metadata.ts';
import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { StripeConfig } from '../catalogue/config.ts';
import type { Invoice } from '../ledger/invoice.ts';
import { changeSubscription } from '../subscriptions/change.ts';
import { cancelled } from '../subscriptions/ending.ts';
import type { ChangedSubscription } from '../subscriptions/lifecycle.ts';
import type { Subscription } from '../subscriptions/record.ts';
import { isActive } from '../subscriptions/schedule.ts';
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
  lastCharge?: { method: string; at: number; isFinal?: boolean };
  hasFailed?: boolean;
  overdueAt?: number;
  isOverdue?: boolean;
  /** One side was closed because the other was, so a payment at Stripe is no second one. */
  isSettled?: boolean;
  /** The last refusal that was announced. */
  refusal?: string;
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

/** A new method is tried at once, and one that was declined every few days and at the deadline. */
export function nextChargeAt(collection: Collection, method: string | undefined): number | undefined {
  const { isByLink, hasFailed, lastCharge, overdueAt, isOverdue } = collection;
  if (!method) return undefined;
  // Its money may be on the way by other means, so a method that is saved later is the last resort.
  if (isByLink && !hasFailed && !lastCharge) return overdueAt;
  if (lastCharge?.method !== method) return 0;
  if (lastCharge.isFinal || isOverdue || hasPassed(overdueAt, lastCharge.at)) return undefined;
  return earliest([lastCharge.at + BETWEEN_CHARGES, overdueAt]);
}

/** When something must next be done about an invoice that Stripe has, unless it is paid first. */
export function nextStepAt(collection: Collection, method: string | undefined): number | undefined {
  const { awaitsMail, overdueAt, isOverdue } = collection;
  if (awaitsMail || (!method && overdueAt === undefined)) return 0;
  return earliest([nextChargeAt(collection, method), isOverdue ? undefined : overdueAt]);
}

/** With no grace and no credit. It is not the vendor's end, so the customer can resume it once they have paid. */
export function endUnpaid(stored: Subscription, circumstances: Circumstances): ChangedSubscription | undefined {
  return changeSubscription(stored, circumstances, (current) => {
    if (!isActive(current, circumstances.now) || current.billing?.route !== 'direct') return current;
    return cancelled(current, { by: 'customer', hasGrace: false, unusedTime: 'fee kept' }, circumstances);
  });
}
