// A subscription's instants. None is stored, so each moves with what it follows from.

import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { Periods } from '../catalogue/config.ts';
import { CALENDAR, type Months, type Period, periodAt } from '../catalogue/periods.ts';
import type { HeldPlan, Subscription } from './record.ts';
import type { AskedEnd } from './waiting.ts';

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

/** It is not the vendor's end, so the customer can take the plan again once they have paid. */
export const UNPAID_END: AskedEnd = { by: 'customer', hasGrace: false };

/** The end of the period in which an invoice became overdue. No request calls that end off. */
export function cutOffAt(subscription: Subscription): number | undefined {
  const since = earliest((subscription.overdue ?? []).map((one) => one.since));
  return since === undefined ? undefined : Math.max(since, periodOf(subscription, subscription.base, since).until);
}

/** When an end that waits comes. */
export function leavesAt(subscription: Subscription, held: HeldPlan): number | undefined {
  const cutOff = held === subscription.base ? cutOffAt(subscription) : undefined;
  return earliest([held.waiting?.end && waitEndsAt(subscription, held), cutOff]);
}

/** The base plan's end that comes at this instant, if one does. */
export function waitingEndAt(subscription: Subscription, at: number | undefined): AskedEnd | undefined {
  if (at === undefined || leavesAt(subscription, subscription.base) !== at) return undefined;
  return cutOffAt(subscription) === at ? UNPAID_END : subscription.base.waiting?.end;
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
