// A month gets the same share of a rise in a quota as is paid of the rise in the fee, or its last minute would be a bargain.
import { own, type PlanEntitlement } from '../catalogue/config.ts';
import { lengthOf, type Months, periodAt } from '../catalogue/periods.ts';
import { isPriced } from '../catalogue/prices.ts';
import { limitOf } from '../catalogue/values.ts';
import { feeOf, givenBy, type HeldPlan, monthlyFeeOf, type PlanCopy, unitsOf, type Withheld } from './held-plan.ts';

/** What is withheld after a change now. `from` is absent for an add-on that is new. */
export function withheldAfter(
  from: HeldPlan | undefined,
  to: PlanCopy,
  months: Months,
  now: number,
): Withheld | undefined {
  const month = periodAt(months, 'month', now);
  const isDearer = !from || feeOf(to).gt(feeOf(from)) || monthlyFeeOf(to).gt(monthlyFeeOf(from));
  const pastShareOf = (rise: number): number =>
    Number((BigInt(rise) * BigInt(now - month.from)) / BigInt(lengthOf(month)));
  const withheldOf = (before: number, after: number, already = 0): number => {
    if (!Number.isFinite(before) || !Number.isFinite(after)) return 0;
    if (after <= before) return Math.max(0, already - (before - after));
    return already + (isDearer ? pastShareOf(after - before) : 0);
  };

  const old = from ? givenBy(from) : {};
  const earlier = from?.withheld && from.withheld.until > now ? from.withheld.units : {};
  const units = Object.entries(givenBy(to))
    // A daily allowance is spread over the month already.
    .filter(([, { kind, reset }]) => kind === 'quota' && reset !== 'day')
    .flatMap(([type, given]) => {
      const [before, after, already] = [unitsOf(own(old, type)), unitsOf(given), own(earlier, type)];
      const free = withheldOf(before.free, after.free, already?.free);
      const limit = withheldOf(before.limit, after.limit, already?.limit);
      return free + limit > 0 ? [[type, { free, limit }]] : [];
    });
  return units.length > 0 ? { until: month.until, units: Object.fromEntries(units) } : undefined;
}

export function lessWithheld(given: PlanEntitlement, withheld: Withheld['units'][string] | undefined): PlanEntitlement {
  if (!withheld) return given;
  const { free, limit } = unitsOf(given);
  return isPriced(given)
    ? { ...given, limit: limitOf(limit - withheld.limit), included: free - withheld.free }
    : { ...given, limit: limitOf(free - withheld.free) };
}
