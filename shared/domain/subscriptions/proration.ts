// A quota's month or year gets the same share of a rise as is paid for, or its last minute would be a bargain.
import type { Decimal } from '../basics/money.ts';
import { own, type PlanEntitlement } from '../catalogue/config.ts';
import { lengthOf, type Months, periodAt } from '../catalogue/periods.ts';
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

function isDearer(from: PlanCopy, to: PlanCopy): boolean {
  const yearly = (copy: PlanCopy): Decimal => commitmentOf(copy).times(copy.interval === 'year' ? 1 : 12);
  return [feeOf, commitmentOf, yearly].some((costOf) => costOf(to).gt(costOf(from)));
}

/** What is withheld after a change. `from` is absent for an add-on that is new. */
export function withheldAfter(
  from: (PlanCopy & { withheld?: Withheld }) | undefined,
  to: PlanCopy,
  months: Months,
  now: number,
): Withheld | undefined {
  const [isBought, old] = [!from || isDearer(from, to), from ? givenBy(from) : {}];
  const withheld = Object.entries(givenBy(to))
    // A daily allowance is spread over the month already.
    .filter(([, { kind, reset }]) => kind === 'quota' && reset !== 'day')
    .flatMap(([type, given]) => {
      const period = periodAt(months, given.reset === 'year' ? 'year' : 'month', now);
      const [had, earlier] = [own(old, type), own(from?.withheld ?? {}, type)];
      const withheldOf = (part: 'free' | 'limit'): number => {
        const before = Math.floor(unitsOf(had)[part] * (resetsInAYear(had) / resetsInAYear(given)));
        const rise = unitsOf(given)[part] - before;
        const already = earlier?.until === period.until ? earlier[part] : 0;
        if (!Number.isFinite(rise)) return 0;
        if (rise <= 0) return Math.max(0, already + rise);
        return already + (isBought ? Number((BigInt(rise) * BigInt(now - period.from)) / BigInt(lengthOf(period))) : 0);
      };
      const [free, limit] = [withheldOf('free'), withheldOf('limit')];
      return free + limit > 0 ? [[type, { free, limit, until: period.until }]] : [];
    });
  return withheldAt(Object.fromEntries(withheld), now);
}

export function lessWithheld(given: PlanEntitlement, withheld: Withheld[string] | undefined): PlanEntitlement {
  if (!withheld) return given;
  const { free, limit } = unitsOf(given);
  return isPriced(given)
    ? { ...given, limit: limitOf(limit - withheld.limit), included: free - withheld.free }
    : { ...given, limit: limitOf(free - withheld.free) };
}
