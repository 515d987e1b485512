// A subscription's instants. None is stored, so each moves with what it follows from.

import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { Periods } from '../catalogue/config.ts';
import { CALENDAR, type Months, type Period, periodAt } from '../catalogue/periods.ts';
import type { HeldPlan, Subscription } from './record.ts';

export function monthsOf({ base, months }: Subscription): Months {
  return (base.interval && months) || CALENDAR;
}

function periodEnd({ subscriptionPeriod }: Periods, from: number): number | undefined {
  return subscriptionPeriod < 0 ? undefined : from + subscriptionPeriod * DAY;
}

/** When the plan that it has now runs out. */
export function planRunsOutAt({ base, planAppliedAt, purchase }: Subscription): number | undefined {
  return earliest([periodEnd(base, planAppliedAt), purchase?.endsAt]);
}

/** The period that a plan's fee pays for. A trial's is its whole length, and another plan's the calendar month. */
export function periodOf(subscription: Subscription, held: HeldPlan, now: number): Period {
  const { base, planAppliedAt, createdAt, monthsSince = createdAt } = subscription;
  const end = planRunsOutAt(subscription);
  if (base.terms === 'trial' && end !== undefined) return { from: planAppliedAt, until: end };
  const { from, until } = periodAt(monthsOf(subscription), held.interval ?? 'month', now);
  return { from: Math.max(from, monthsSince), until: Math.min(until, end ?? until) };
}

/** When what waits comes. A period that was shortened into the past backdates nothing. */
export function waitEndsAt(subscription: Subscription, held: HeldPlan): number | undefined {
  const since = held.waiting?.since;
  return since === undefined ? undefined : Math.max(since, periodOf(subscription, held, since).until);
}

/** When an end that waits comes. */
export function leavesAt(subscription: Subscription, held: HeldPlan): number | undefined {
  return held.waiting?.end && waitEndsAt(subscription, held);
}

/** When it runs out unless it is cancelled first. Another plan that waits takes over. */
export function runsOutAt(subscription: Subscription): number | undefined {
  const { base } = subscription;
  const successor = base.waiting?.end ? undefined : base.waiting?.plan?.copy;
  const takesOverAt = successor && waitEndsAt(subscription, base);
  return successor && takesOverAt !== undefined ? periodEnd(successor, takesOverAt) : planRunsOutAt(subscription);
}

export function endsAt(subscription: Subscription): number | undefined {
  return subscription.end?.at ?? earliest([runsOutAt(subscription), leavesAt(subscription, subscription.base)]);
}

export function isActive(subscription: Subscription, now: number): boolean {
  return !subscription.end && !hasPassed(endsAt(subscription), now);
}
