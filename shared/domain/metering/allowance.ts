import { type Amount, Decimal, sum } from '../basics/money.ts';
import { hasPassed } from '../basics/time.ts';
import { affordable, bandsOf, comparablePrice } from '../catalogue/prices.ts';
import { boundOf } from '../catalogue/values.ts';
import type { Rate } from '../rating/rate.ts';
import { type Count, countsAt, freeUnitsOf, freshCount, monthEndOf } from './count.ts';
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
  /** How many more may be bought. Units that went past a limit or a budget use up the limit, but never the budget. */
  pricedLeft: number;
  /** Set where units past the free ones are charged. */
  rate?: Rate;
  /** A trial, or in grace. */
  isLastResort: boolean;
  /** In grace: the default plan's allowance, which it never gives less than. Its units count against both. */
  floor?: Allowance;
}

/** Coming back within the grace doubles nothing. Of two that both ended at once, one stays. */
function isSupersededBy(old: Entitlement, other: Entitlement): boolean {
  const [ended, otherEnds] = [old.graceFrom ?? NEVER, other.graceFrom ?? NEVER];
  if (!other.sourceSubscription || other.sourceSubscription === old.sourceSubscription) return false;
  return other.createdAt >= ended && (otherEnds > ended || old.createdAt < other.createdAt || other.id > old.id);
}

/** The entitlements that count at an instant, but for the default plan's. */
function inForce({ entitlements, counts }: Meter, at: number): Entitlement[] {
  const valid = entitlements.filter((one) => isValid(one, at) && !hasPassed(counts[countNameOf(one)]?.endsAt, at));
  return valid.filter((one) => !hasPassed(one.graceFrom, at) || !valid.some((other) => isSupersededBy(one, other)));
}

function allowanceOf(entitlement: Entitlement, count: Count, at: number): Allowance {
  const { rate, trial, graceFrom } = entitlement;
  const carried = count.carried ?? 0;
  const [limit, free] = [boundOf(entitlement.limit) + carried, freeUnitsOf(entitlement) + carried];
  // Grace is free, so no priced unit can be taken in it.
  if (hasPassed(graceFrom, at)) return { entitlement, count, limit: free, free, pricedLeft: 0, isLastResort: true };
  if (!rate || rate.isWaived)
    return { entitlement, count, limit, free: limit, pricedLeft: 0, isLastResort: trial === true };
  if (rate.isOverdue) {
    const reached = Math.min(limit, nextPlace({ count, free }));
    return { entitlement, count, limit: reached, free, pricedLeft: 0, rate, isLastResort: false };
  }
  const pricedLeft = limit > free ? Math.max(0, limit - Math.max(free, count.used)) : 0;
  return { entitlement, count, limit, free, pricedLeft, rate, isLastResort: false };
}

export function freeLeftOf({ free, count }: Allowance): number {
  return Math.max(0, free - count.used);
}

export function sumOver(allowances: readonly Allowance[], measure: (allowance: Allowance) => number): number {
  return allowances.reduce((total, allowance) => total + measure(allowance), 0);
}

function isBasePlans({ entitlement: { sourceSubscription, addOn } }: Allowance): boolean {
  return sourceSubscription !== undefined && !addOn;
}

/** The default plan gives where no base plan does. Under base plans that are all in grace, it is their floor. */
function withDefault(allowances: readonly Allowance[], fallback: Allowance, at: number): readonly Allowance[] {
  const bases = allowances.filter(isBasePlans);
  const [first] = bases;
  if (!first) return [...allowances, fallback];
  if (!bases.every(({ entitlement }) => hasPassed(entitlement.graceFrom, at))) return allowances;

  const [least, left] = [freeLeftOf(fallback), sumOver(bases, freeLeftOf)];
  const free = least > left ? Math.max(first.free, first.count.used) + least - left : first.free;
  return allowances.map((one) =>
    bases.includes(one) ? { ...one, floor: fallback, ...(one === first && { free, limit: free }) } : one,
  );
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
export function nextPlace({ count, free }: Pick<Allowance, 'count' | 'free'>): number {
  return Math.max(free, count.used - (count.over ?? 0));
}

/** What the months that are running have cost, through entitlements that have ended too. */
function spentInMonths(allowances: readonly Allowance[], counts: Meter['counts'], at: number): Decimal {
  const ends = allowances.flatMap(({ rate, entitlement }) => (rate ? [monthEndOf(entitlement, at)] : []));
  const own = allowances.map(({ count }) => count);
  return sum(
    Object.values(counts).flatMap((count) =>
      count.spent && (own.includes(count) || ends.includes(count.spent.until)) ? count.spent.amount : [],
    ),
  );
}

/** Lowers a priced allowance to what is left of a budget, and says what that leaves of the budget. */
function withinBudget(allowance: Allowance, rate: Rate, budget: Amount, left: Decimal): [Allowance, left: Decimal] {
  const { free, limit, pricedLeft } = allowance;
  const place = nextPlace(allowance);
  const buy = (from: number, until: number, amount: Decimal): { quantity: number; left: Decimal } =>
    affordable(bandsOf(rate, free, from, Math.min(until, NEVER)), amount, rate.units);
  if (left.lt(0)) {
    const reach = Math.min(limit, place, free + buy(free, limit, Decimal(budget)).quantity);
    return [{ ...allowance, limit: reach, pricedLeft: 0 }, left];
  }
  const bought = buy(place, limit, left);
  const reach = place + bought.quantity;
  if (reach >= NEVER) return [allowance, bought.left];
  const usable = bought.quantity > pricedLeft ? buy(place, place + pricedLeft, left) : bought;
  return [{ ...allowance, limit: Math.min(limit, reach), pricedLeft: usable.quantity }, usable.left];
}

/** The account's own budget is for all of them together, and a plan's for its own entitlement. */
function withinBudgets(
  allowances: readonly Allowance[],
  { budget, counts }: Pick<Meter, 'budget' | 'counts'>,
  at: number,
): readonly Allowance[] {
  if (budget === undefined && allowances.every(({ rate }) => rate?.budget === undefined)) return allowances;
  const lowered = new Map<Allowance, Allowance>();
  let shared = budget === undefined ? undefined : Decimal(budget).minus(spentInMonths(allowances, counts, at));
  for (const allowance of pricedOrder(allowances)) {
    const { rate, count } = allowance;
    const whole = budget ?? rate?.budget;
    if (!rate || whole === undefined) continue;
    const [within, left] = withinBudget(
      allowance,
      rate,
      whole,
      shared ?? Decimal(whole).minus(count.spent?.amount ?? 0),
    );
    lowered.set(allowance, within);
    shared &&= left;
  }
  return allowances.map((allowance) => lowered.get(allowance) ?? allowance);
}

/** What counts at an instant, in the order of its free units: those that lapse soonest first, last resorts last. */
export function allowancesOf(meter: Meter, at: number): Allowance[] {
  const { kind, fallback, budget, entitlements } = meter;
  const isQuota = kind === 'quota';
  const counts = isQuota ? countsAt(meter, at) : {};
  const opened = (one: Entitlement): Allowance =>
    allowanceOf(one, counts[countNameOf(one)] ?? (isQuota ? freshCount(one, at) : { used: 0, at }), at);
  const given = inForce(meter, at).map(opened);
  const allowances = fallback ? withDefault(given, opened(fallback), at) : given;
  return sortedBy(isQuota ? withinBudgets(allowances, { budget, counts }, at) : allowances, (allowance) => [
    Number(allowance.isLastResort),
    Math.min(allowance.count.until ?? NEVER, lastPhase(allowance.entitlement, entitlements).until ?? NEVER),
  ]);
}
