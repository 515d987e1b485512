import { Problem } from '../basics/problem.ts';
import { limitToCome } from '../metering/access.ts';
import type { Meter } from '../metering/meter.ts';
import type { Slot } from './edits.ts';
import type { ChangedSubscription } from './lifecycle.ts';
import { isActive, isCloud, type Subscription } from './record.ts';
import type { TermsHistory } from './rules.ts';
import { termsAt } from './timeline.ts';

/** What the plan routes decide by. The subscriptions are as they are stored. */
export interface AccountPlans {
  /** Oldest first. */
  inForce: readonly Subscription[];
  /** The last paid one that was ended at once. */
  cutShort?: Subscription;
  history: TermsHistory;
}

export interface PlanOutcome {
  /** The subscription that is meant, as it is stored. Absent for a new one, and for the default plan. */
  stored?: Subscription;
  /** Absent if nothing changes. */
  changed?: ChangedSubscription;
  slot: Slot;
  /** A trial that must end first, because the subscription that resumes takes its place. */
  endedTrial?: PlanOutcome;
  /** Refuses by what is in use, which only the transaction can know. */
  guard?: (before: Meter, after: Meter) => void;
}

export function activeOf(subscriptions: readonly Subscription[], now: number): Subscription[] {
  return subscriptions
    .filter((subscription) => isActive(subscription, now))
    .sort((a, b) => a.createdAt - b.createdAt || (a.id < b.id ? -1 : 1));
}

/** Where the account has the plan now. */
export function findHeld(
  { inForce }: AccountPlans,
  name: string,
  now: number,
): { stored: Subscription; slot: Slot } | undefined {
  const base = inForce.find((stored) => termsAt(stored, now).planName === name);
  if (base) return { stored: base, slot: undefined };
  const stored = inForce.find((one) => termsAt(one, now).addOns?.some(({ planName }) => planName === name));
  return stored && { stored, slot: name };
}

export function onlyOne(candidates: readonly Subscription[]): Subscription | undefined {
  if (candidates.length <= 1) return candidates[0];
  throw new Problem('conflict', { reason: 'The account has several base plans, and none is this one; end one first' });
}

/** A marketplace's subscription has no fee here, so customers who could change it would have any plan for nothing. */
export function isMarketplaces({ purchase, marketplace }: Subscription, isVendor: boolean): boolean {
  return purchase !== undefined || (!isVendor && isCloud(marketplace));
}

export function refuseMarketplaces(subscription: Subscription, isVendor: boolean): void {
  if (isMarketplaces(subscription, isVendor))
    throw new Problem('conflict', { reason: "A marketplace drives this account's plan" });
}

/** Customers cannot pay for less of a capacity than they hold. More from an add-on is always welcome. */
export function capacityGuard(slot: Slot): NonNullable<PlanOutcome['guard']> {
  return (before, after) => {
    const { kind, type, held, asOf } = after;
    if (kind !== 'capacity') return;
    const [old, limit] = [limitToCome(before, asOf), limitToCome(after, asOf)];
    if (held <= limit || (slot === undefined ? limit === old : limit >= old)) return;
    const reason = `The account holds ${held} of ${type}, and its limit would be ${limit}; release some first`;
    throw new Problem('conflict', { reason, limit, used: held, remaining: 0 });
  };
}
