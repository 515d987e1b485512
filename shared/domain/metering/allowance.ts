import { Decimal, sum } from '../basics/money.ts';
import { hasPassed } from '../basics/time.ts';
import { affordable, bandsOf, comparablePrice } from '../catalogue/prices.ts';
import { boundOf } from '../catalogue/values.ts';
import type { Rate } from '../rating/rate.ts';
import { type Count, countsAt, freeUnitsOf, freshCount } from './count.ts';
import { countNameOf, type Entitlement, isValid, lastPhase } from './entitlement.ts';
import type { Meter } from './meter.ts';

const NEVER = Number.MAX_SAFE_INTEGER;

/** What one entitlement gives at an instant. Its numbers are `Infinity` for no limit. */
export interface Allowance {
  entitlement: Entitlement;
  /** Empty unless the type is a quota. */
  count: Count;
  limit: number;
  /** How many of those cost nothing. */
  free: number;
  /** Set where units past the free ones are charged. */
  rate?: Rate;
  /** A trial, or in grace. */
  isLastResort: boolean;
}

/** Coming back within the grace doubles nothing. Of two that both ended at once, one stays. */
function isSupersededBy(old: Entitlement, other: Entitlement): boolean {
  const [ended, otherEnds] = [old.graceFrom ?? NEVER, other.graceFrom ?? NEVER];
  if (!other.sourceSubscription || other.sourceSubscription === old.sourceSubscription) return false;
  return other.createdAt >= ended && (otherEnds > ended || old.createdAt < other.createdAt || other.id > old.id);
}

/** The entitlements that count at an instant, the default plan's among them. */
function inForce({ entitlements, counts, fallback }: Meter, at: number): Entitlement[] {
  const valid = entitlements.filter((one) => isValid(one, at) && !hasPassed(counts[countNameOf(one)]?.endsAt, at));
  const counted = valid.filter(
    (one) => !hasPassed(one.graceFrom, at) || !valid.some((other) => isSupersededBy(one, other)),
  );
  const hasBasePlan = counted.some(({ sourceSubscription, addOn }) => sourceSubscription && !addOn);
  return fallback && !hasBasePlan ? [...counted, fallback] : counted;
}

function allowanceOf(entitlement: Entitlement, count: Count, at: number): Allowance {
  const { rate, trial, graceFrom } = entitlement;
  const carried = count.carried ?? 0;
  const [limit, free] = [boundOf(entitlement.limit) + carried, freeUnitsOf(entitlement) + carried];
  // Grace is free, so no priced unit can be taken in it.
  if (hasPassed(graceFrom, at)) return { entitlement, count, limit: free, free, isLastResort: true };
  if (rate && !rate.isWaived) return { entitlement, count, limit, free, rate, isLastResort: false };
  return { entitlement, count, limit, free: limit, isLastResort: trial === true };
}

/** Add-ons share their subscription's age, and follow its base plan. An id is random, and must not decide a bill. */
function oldestFirst(a: Entitlement, b: Entitlement): number {
  const nameOf = (one: Entitlement): string => [one.addOn ? 1 : 0, one.addOn, one.id].join();
  return a.createdAt - b.createdAt || (nameOf(a) < nameOf(b) ? -1 : 1);
}

function sortedBy(allowances: readonly Allowance[], rankOf: (allowance: Allowance) => [number, number]): Allowance[] {
  return allowances
    .map((allowance) => ({ allowance, rank: rankOf(allowance) }))
    .sort(
      (a, b) =>
        a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1] || oldestFirst(a.allowance.entitlement, b.allowance.entitlement),
    )
    .map(({ allowance }) => allowance);
}

/** A marketplace's before direct ones, then the cheapest, then the oldest. */
export function pricedOrder(allowances: readonly Allowance[]): Allowance[] {
  return sortedBy(
    allowances.filter(({ rate }) => rate),
    ({ rate, free }) => [Number(rate?.route === 'direct'), comparablePrice(rate ?? {}, free)],
  );
}

/** The place of a count's next priced unit. Units past the limit were not bought, and take up none. */
export function nextPlace({ count, free }: Allowance): number {
  return Math.max(free, count.used - (count.over ?? 0));
}

/** Lowers each priced limit to what the budget buys. The account's own budget is for all of them together. */
function withinBudgets(allowances: readonly Allowance[], budget: Meter['budget']): readonly Allowance[] {
  if (budget === undefined && allowances.every(({ rate }) => rate?.budget === undefined)) return allowances;
  const spentBy = (some: readonly Allowance[]): Decimal => sum(some.map(({ count }) => count.spent?.amount ?? 0));
  const limits = new Map<Allowance, number>();
  let shared = budget === undefined ? undefined : Decimal(budget).minus(spentBy(allowances));
  for (const allowance of pricedOrder(allowances)) {
    const { rate, free, limit } = allowance;
    const whole = budget ?? rate?.budget;
    if (!rate || whole === undefined) continue;
    const buy = (from: number, amount: Decimal): { quantity: number; left: Decimal } =>
      affordable(bandsOf(rate, free, from, Math.min(limit, NEVER)), amount, rate.units);
    const [place, left] = [nextPlace(allowance), shared ?? Decimal(whole).minus(spentBy([allowance]))];
    const bought = left.lt(0) ? undefined : buy(place, left);
    const reach = bought ? place + bought.quantity : Math.min(place, free + buy(free, Decimal(whole)).quantity);
    limits.set(allowance, reach < NEVER ? Math.min(limit, reach) : limit);
    shared &&= bought?.left ?? shared;
  }
  return allowances.map((allowance) => ({ ...allowance, limit: limits.get(allowance) ?? allowance.limit }));
}

/** What counts at an instant, in the order of its free units: those that lapse soonest first, last resorts last. */
export function allowancesOf(meter: Meter, at: number): Allowance[] {
  const isQuota = meter.kind === 'quota';
  const counts = isQuota ? countsAt(meter, at) : {};
  const allowances = inForce(meter, at).map((one) =>
    allowanceOf(one, counts[countNameOf(one)] ?? (isQuota ? freshCount(one, at) : { used: 0, at }), at),
  );
  return sortedBy(isQuota ? withinBudgets(allowances, meter.budget) : allowances, (allowance) => [
    Number(allowance.isLastResort),
    Math.min(allowance.count.until ?? NEVER, lastPhase(allowance.entitlement, meter.entitlements).until ?? NEVER),
  ]);
}
