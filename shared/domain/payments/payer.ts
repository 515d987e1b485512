import type { Profile } from '../accounts/profile.ts';
import { isSame } from '../basics/canonical.ts';
import { Problem } from '../basics/problem.ts';
import { billingRoute } from '../subscriptions/lifecycle.ts';
import { copyOf, costsMoney, type PlanCopy } from '../subscriptions/plan-copy.ts';
import { type HeldPlan, heldPlansOf, type Subscription } from '../subscriptions/record.ts';
import { isActive } from '../subscriptions/schedule.ts';
import { termsAt } from '../subscriptions/timeline.ts';
import { comingCopy } from '../subscriptions/waiting.ts';

/** What is known of an account as Stripe's customer. Requests decide by this, and never wait for Stripe. */
export interface Payer {
  /** Stored before Stripe is asked for the customer, so that one whose answer was lost can be found. */
  claim?: { id: string; at: number; spentKeys?: number };
  customer?: string;
  /** The id of the method to charge, as it was last read. */
  method?: string;
  /** The marks of the latest methods that were refused for good. */
  refusedMethods?: string[];
  hasEverSaved?: boolean;
  /** The open invoices whose payment has failed. */
  failed: { invoiceId: string; subscriptionId?: string; mustConfirm?: boolean }[];
  /** The profile that Stripe has, and which members it had. */
  contact?: { revision: number; members: (keyof Profile)[] };
  portalOpenedAt?: number;
  checkedOutAt?: number;
  /** When its new invoices may go to Stripe, where many accounts have some at once. */
  turnAt?: number;
  /** The last refusal that was announced and concerned no single invoice. */
  refusal?: string;
  eventCount: number;
}

export const NEW_PAYER: Payer = { failed: [], eventCount: 0 };

export function pastDueOf({ failed }: Payer): string[] {
  return failed.flatMap(({ subscriptionId }) => subscriptionId ?? []);
}

/** Whether a change starts, alters or prolongs a plan that costs money. Leaving and repeating do not. */
export function takesPricedPlan(before: Subscription | undefined, after: Subscription, now: number): boolean {
  if (!isActive(after, now) || billingRoute(after) !== 'direct') return false;
  const earlier = before && isActive(before, now) ? heldPlansOf(termsAt(before, now)) : [];
  const isNewAndPriced = (copy: PlanCopy | undefined, old: PlanCopy | undefined): boolean =>
    copy !== undefined && costsMoney(copy) && !isSame(copyOf(copy), old && copyOf(old));
  const futureOf = (held: HeldPlan | undefined): PlanCopy | undefined =>
    !held || held.waiting?.end ? undefined : comingCopy(held);
  return heldPlansOf(after).some((held) => {
    const old = earlier.find(({ planName }) => planName === held.planName);
    return isNewAndPriced(held, old) || isNewAndPriced(futureOf(held), futureOf(old));
  });
}

/** The failed payment to tell a customer of: one that they can mend with a click comes first. */
export function outstandingOf({ failed }: Payer): Payer['failed'][number] | undefined {
  return failed.find(({ mustConfirm }) => mustConfirm) ?? failed[0];
}

/** `paymentUrl` is that of the outstanding invoice. */
export function refuseUnlessAbleToPay(payer: Payer, paymentUrl?: string): void {
  const outstanding = outstandingOf(payer);
  const reason = outstanding?.mustConfirm
    ? 'A payment needs the customer to confirm it; open paymentUrl'
    : 'A payment has failed; pay its invoice, or go through checkout';
  if (outstanding) throw new Problem('paymentRequired', { reason, paymentUrl });
  if (!payer.method)
    throw new Problem('paymentRequired', { reason: 'No payment method is saved; go through checkout' });
}
