import { Problem } from '../basics/problem.ts';
import type { CapacityGuard } from './guard.ts';
import type { ChangedSubscription } from './lifecycle.ts';
import { type AddOnName, isCloud, type Subscription } from './record.ts';
import type { TermsHistory } from './rules.ts';
import { isActive } from './schedule.ts';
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
  addOn?: AddOnName;
  /** A trial that must end first, because the subscription that resumes takes its place. */
  endedTrial?: PlanOutcome;
  /** Refuses by what is in use, which only the transaction can know. */
  guard?: CapacityGuard;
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
): { stored: Subscription; addOn: AddOnName } | undefined {
  const base = inForce.find((stored) => termsAt(stored, now).base.planName === name);
  if (base) return { stored: base, addOn: undefined };
  const stored = inForce.find((one) => termsAt(one, now).addOns?.some(({ planName }) => planName === name));
  return stored && { stored, addOn: name };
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
