import type { Actor, Circumstances } from '../audit/metadata.ts';
import { hasPassed } from '../basics/time.ts';
import type { Config } from '../catalogue/config.ts';
import { hasUnlistedTerms } from './plan.ts';
import { withheldOnReturn } from './proration.ts';
import type { End, HeldPlan, Subscription } from './record.ts';
import { cutOffAt, endsAt, isActive, monthsOf, periodOf } from './schedule.ts';
import { termsAt } from './timeline.ts';
import { type AskedEnd, type Party, VENDORS_TERMS, vendorsEnds, withOnly } from './waiting.ts';

export function partyOf({ isVendor }: Pick<Actor, 'isVendor'>): Party {
  return isVendor ? 'vendor' : 'customer';
}

/** A plan that customers took or resumed on the plan routes has no grace when they end it. */
export function endAskedBy({ takenOn }: Subscription, by: Party): AskedEnd {
  return { by, hasGrace: by === 'vendor' || takenOn !== 'plans' };
}

/** Whether the vendor is ending a deal or an old price, which no customer may keep by undoing that. */
export function isVendorEndingTerms(held: HeldPlan, config: Config): boolean {
  return vendorsEnds(held).length > 0 && hasUnlistedTerms(held, config);
}

/**
 * Ends it now. Cancelling what has ended already keeps the earlier end, so that it never lengthens the grace.
 * What the vendor has set to change its terms goes on waiting, or leaving and returning would undo that.
 */
export function cancelled(
  subscription: Subscription,
  asked: AskedEnd & Pick<End, 'unusedTime'>,
  { config, now }: Pick<Circumstances, 'config' | 'now'>,
): Subscription {
  if (subscription.end) return subscription;
  const { base } = subscription;
  const isCutShort = base.terms === 'paid' && isActive(subscription, now);
  const end: End = {
    ...asked,
    at: Math.min(now, endsAt(subscription) ?? now),
    resumableUntil: isCutShort ? periodOf(subscription, base, now).until : undefined,
  };
  const ends = asked.by === 'customer' && isVendorEndingTerms(base, config) ? vendorsEnds(base) : [];
  return { ...subscription, base: withOnly(base, [...VENDORS_TERMS, ...ends], now), end };
}

/** An add-on's fee for a month that began after the end is prorated, and so are its quotas. */
export function revived(subscription: Subscription, now: number): Subscription {
  const { end } = subscription;
  if (!end) return subscription;
  const overdue = hasPassed(cutOffAt(subscription), now) ? undefined : subscription.overdue;
  const goingOn = termsAt({ ...subscription, end: undefined, overdue }, now);
  const addOns = goingOn.addOns?.map((held) => ({
    ...held,
    withheld: withheldOnReturn(held, monthsOf(goingOn), end.at, now),
  }));
  return { ...goingOn, addOns };
}
