// A quota's month or year gets the same share of a rise as is paid for, or its last minute would be a bargain.

import type { Decimal } from '../basics/money.ts';
import { own, type PlanEntitlement } from '../catalogue/config.ts';
import { lengthOf, type Months, type Period, periodAt } from '../catalogue/periods.ts';
import { isPriced } from '../catalogue/prices.ts';
import { limitOf } from '../catalogue/values.ts';
import { commitmentOf, feeOf, givenBy, type PlanCopy, resetsInAYear, unitsOf } from './plan-copy.ts';

/** What a rise does not give of each quota, until its month or year ends. */
export type Withheld = Record<string, { free: number; limit: number; until: number }>;

/** What is still withheld at an instant. */
export function withheldAt(withheld: Withheld | undefined, at: number): Withheld | undefined {
  const left = Object.entries(withheld ?? {}).filter(([, { until }]) => until > at);
  return left.length > 0 ? Object.fromEntries(left) : undefined;
}

export function isDearer(from: PlanCopy, to: PlanCopy): boolean {
  const yearly = (copy: PlanCopy): Decimal => commitmentOf(copy).times(copy.interval === 'year' ? 1 : 12);
  return [feeOf, commitmentOf, yearly].some((costOf) => costOf(to).gt(costOf(from)));
}

type Prorated = PlanCopy & { withheld?: Withheld };

/** A daily allowance is spread over the month already. */
function proratedQuotas(copy: PlanCopy): [type: string, given: PlanEntitlement][] {
  return Object.entries(givenBy(copy)).filter(([, { kind, reset }]) => kind === 'quota' && reset !== 'day');
}

function periodOfQuota({ reset }: PlanEntitlement, months: Months, at: number): Period {
  return periodAt(months, reset === 'year' ? 'year' : 'month', at);
}

/** Rounded down, so that what is given is rounded up. */
function shareBefore(at: number, period: Period, units: number): number {
  return Number((BigInt(units) * BigInt(Math.max(0, at - period.from))) / BigInt(lengthOf(period)));
}

/** What is withheld after a change. `from` is absent for an add-on that is new. `joinedAt` may lie within a part month. */
export function withheldAfter(
  from: Prorated | undefined,
  to: PlanCopy,
  months: Months,
  now: number,
  joinedAt = 0,
): Withheld | undefined {
  const [isBought, old] = [!from || isDearer(from, to), from ? givenBy(from) : {}];
  const withheld = proratedQuotas(to).flatMap(([type, given]) => {
    const period = periodOfQuota(given, months, now);
    const [had, earlier] = [own(old, type), own(from?.withheld ?? {}, type)];
    // A quota that reset more often brings only its latest count along, and what it gave before that is spent.
    const countedFrom = periodAt(months, had?.reset ?? 'month', now).from;
    const withheldOf = (part: 'free' | 'limit'): number => {
      const before = Math.floor(unitsOf(had)[part] * (resetsInAYear(had) / resetsInAYear(given)));
      const rise = unitsOf(given)[part] - before;
      if (!Number.isFinite(rise)) return 0;
      const already = earlier?.until === period.until ? earlier[part] : 0;
      const spent = shareBefore(countedFrom, period, before + Math.min(0, rise));
      if (rise > 0) return spent + already + (isBought ? shareBefore(now, period, rise) : 0);
      return spent + Math.max(already + rise, Math.min(already, shareBefore(joinedAt, period, before + rise)));
    };
    const [free, limit] = [withheldOf('free'), withheldOf('limit')];
    return free + limit > 0 ? [[type, { free, limit, until: period.until }]] : [];
  });
  return withheldAt(Object.fromEntries(withheld), now);
}

/** An add-on that returns is new to each month or year that has begun since it ended. */
export function withheldOnReturn(held: Prorated, months: Months, endedAt: number, now: number): Withheld | undefined {
  const asNew = withheldAfter(undefined, held, months, now) ?? {};
  const begun = proratedQuotas(held).filter(
    ([type, given]) => own(asNew, type) && periodOfQuota(given, months, now).from > endedAt && given.reset !== 'never',
  );
  return withheldAt(
    { ...held.withheld, ...Object.fromEntries(begun.map(([type]) => [type, asNew[type] as Withheld[string]])) },
    now,
  );
}

export function lessWithheld(given: PlanEntitlement, withheld: Withheld[string] | undefined): PlanEntitlement {
  if (!withheld) return given;
  const { free, limit } = unitsOf(given);
  return isPriced(given)
    ? { ...given, limit: limitOf(limit - withheld.limit), included: free - withheld.free }
    : { ...given, limit: limitOf(free - withheld.free) };
}
