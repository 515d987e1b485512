// How a subscription's terms change: now, or at an instant that it waits for. Every route changes them through here.
import type { Label } from '../audit/metadata.ts';
import { earliest, hasPassed, startOfMonth } from '../basics/time.ts';
import type { Config } from '../catalogue/config.ts';
import { CALENDAR, type Months, monthNumberAt, type Period, periodAt } from '../catalogue/periods.ts';
import { copyOf, costsMoney, type HeldPlan, NOTHING_WAITS, type PlanCopy } from './held-plan.ts';
import { withheldAfter } from './proration.ts';
import { endsAt, isActive, PLAN_LABEL, planRunsOutAt, type Subscription } from './record.ts';

export function monthsOf({ interval, months }: Subscription): Months {
  return (interval && months) || CALENDAR;
}

/** The period that a plan's fee pays for. A trial's is its whole length, and another plan's the calendar month. */
export function periodOf(subscription: Subscription, held: HeldPlan, now: number): Period {
  const { terms, planAppliedAt, createdAt } = subscription;
  const end = planRunsOutAt(subscription);
  if (terms === 'trial' && end !== undefined) return { from: planAppliedAt, until: end };
  const { from, until } = periodAt(monthsOf(subscription), held.interval ?? 'month', now);
  return { from: Math.max(from, createdAt), until: Math.min(until, end ?? until) };
}

/** A subscription keeps the months that it first had. A yearly plan after any other begins its year with this month. */
export function monthsFor(old: Partial<Subscription>, to: PlanCopy, config: Config, at: number): Months | undefined {
  if (!to.interval) return old.months;
  if (!old.months) return { anchor: config.anchor === 'calendar' ? startOfMonth(at) : at };
  const beginsYear = to.interval === 'year' && old.interval !== 'year';
  return beginsYear ? { ...old.months, firstOfYear: monthNumberAt(old.months, at) } : old.months;
}

export function withPlanLabel(labels: readonly Label[], { planName, terms }: PlanCopy): Label[] {
  if (labels.some(({ name, value }) => name === PLAN_LABEL && value === planName)) return [...labels];
  const others = labels.filter(({ name }) => name !== PLAN_LABEL);
  return planName && planName !== terms ? [...others, { name: PLAN_LABEL, value: planName }] : others;
}

function withBasePlan(old: Subscription, to: PlanCopy, months: Months | undefined, at: number): Subscription {
  const isAnother = to.planName !== old.planName || to.terms !== old.terms;
  const isUpgrade = old.terms === 'trial' && to.terms === 'paid';
  return {
    ...old,
    ...copyOf(to),
    ...(isAnother && { planAppliedAt: at, remindedAt: undefined, labels: withPlanLabel(old.labels, to) }),
    months,
    upgrades: isUpgrade ? (old.upgrades ?? 0) + 1 : old.upgrades,
    addOns: to.interval ? old.addOns : undefined,
  };
}

/** Changes the base plan now, and leaves what waits alone. */
export function changeBasePlan(old: Subscription, to: PlanCopy, config: Config, now: number): Subscription {
  const months = monthsFor(old, to, config, now);
  const withheld = old.terms === 'paid' && to.interval && months ? withheldAfter(old, to, months, now) : undefined;
  return { ...withBasePlan(old, to, months, now), withheld };
}

/** Prices that come from the file are in its currency. */
export function pricedFromFile(subscription: Subscription, listed: PlanCopy, config: Config): Subscription {
  const hasPrices = costsMoney({ ...listed, deal: undefined });
  return hasPrices ? { ...subscription, currency: config.currency } : subscription;
}

/** The next instant before its end at which what it gives changes by itself. */
export function nextTurn(subscription: Subscription): number | undefined {
  if (subscription.cancelledAt !== undefined) return undefined;
  const { addOns = [] } = subscription;
  const turn = earliest([
    ...[subscription, ...addOns].flatMap(({ next, withheld }) => [next?.at, withheld?.until]),
    ...addOns.map(({ leavesAt }) => leavesAt),
  ]);
  return turn === undefined || hasPassed(endsAt(subscription), turn) ? undefined : turn;
}

function afterTurn(subscription: Subscription, at: number): Subscription {
  const current = <T extends HeldPlan>(held: T): T =>
    hasPassed(held.withheld?.until, at) ? { ...held, withheld: undefined } : held;
  const addOns = subscription.addOns
    ?.filter(({ leavesAt }) => !hasPassed(leavesAt, at))
    .map((addOn) => (addOn.next && addOn.next.at <= at ? addOn.next.plan : current(addOn)));
  const turned = { ...current(subscription), addOns: addOns?.length ? addOns : undefined };
  const { next } = subscription;
  if (!next || next.at > at) return turned;
  return { ...withBasePlan(turned, next.plan, next.months, at), ...NOTHING_WAITS, withheld: undefined, modifiedAt: at };
}

/** With the changes that have come made, whether or not background work has stored them. */
export function termsAt(subscription: Subscription, now: number): Subscription {
  const turn = nextTurn(subscription);
  return turn === undefined || turn > now ? subscription : termsAt(afterTurn(subscription, turn), now);
}

/** A plan that customers took for themselves has no grace when they end it. */
export function endedBy(subscription: Subscription, isVendor: boolean): Partial<Subscription> {
  return {
    hasNoGrace: (!isVendor && subscription.isCustomersChoice) || undefined,
    isVendorsChoice: isVendor || subscription.isVendorsChoice,
  };
}

/** Ends it now. Cancelling what has ended already keeps the earlier end, so that it never lengthens the grace. */
export function cancelled(subscription: Subscription, isVendor: boolean, now: number): Subscription {
  if (subscription.cancelledAt !== undefined) return subscription;
  const isCutShort = subscription.terms === 'paid' && isActive(subscription, now);
  return {
    ...subscription,
    ...endedBy(subscription, isVendor),
    cancelledAt: Math.min(now, endsAt(subscription) ?? now),
    resumableUntil: isCutShort ? periodOf(subscription, subscription, now).until : undefined,
    next: undefined,
    leavesAt: undefined,
  };
}

export function revived(subscription: Subscription, now: number): Subscription {
  if (subscription.cancelledAt === undefined) return subscription;
  const goingOn = { cancelledAt: undefined, resumableUntil: undefined, hasNoGrace: undefined, ...NOTHING_WAITS };
  return termsAt({ ...subscription, ...goingOn }, now);
}
