// A subscription holds one base plan and any add-ons. What is the same for both is here.
import { type Amount, Decimal } from '../basics/money.ts';
import { own, type Plan, type PlanEntitlement } from '../catalogue/config.ts';
import type { Months } from '../catalogue/periods.ts';
import { isPriced } from '../catalogue/prices.ts';
import { boundOf, limitOf } from '../catalogue/values.ts';

export type Entitlements = Record<string, PlanEntitlement>;

/** The vendor's terms for one customer, in place of the plan's. */
export interface Deal {
  price?: Amount;
  entitlements?: Entitlements;
}

/** A plan as it was when it was taken, so that later edits to the configuration leave it alone. */
export interface PlanCopy extends Omit<Plan, 'addOn' | 'default' | 'selfService'> {
  planName: string;
  /** Absent for 1. */
  quantity?: number;
  deal?: Deal;
}

/** What a rise in mid-month does not give until the month ends. */
export interface Withheld {
  until: number;
  units: Record<string, { free: number; limit: number }>;
}

export interface HeldPlan extends PlanCopy {
  /** A change that waits. */
  next?: { at: number; plan: PlanCopy; months?: Months };
  /** An end that waits. */
  leavesAt?: number;
  /** The vendor asked for what waits, or for the end. Customers cannot undo that to keep their terms. */
  isVendorsChoice?: boolean;
  withheld?: Withheld;
}

export const NOTHING_WAITS = { next: undefined, leavesAt: undefined, isVendorsChoice: undefined };

/** Has every member, so that spreading it replaces another copy whole. */
export function copyOf(copy: PlanCopy): PlanCopy {
  const { planName, terms, subscriptionPeriod, gracePeriod, reminderBeforePeriod, entitlements } = copy;
  const { zuoraRatePlanId, title, interval, price, minimum, usageCredit, quantity, deal } = copy;
  const released = { planName, terms, subscriptionPeriod, gracePeriod, reminderBeforePeriod, entitlements };
  return { ...released, zuoraRatePlanId, title, interval, price, minimum, usageCredit, quantity, deal };
}

export function takesQuantity({ entitlements, deal }: PlanCopy): boolean {
  return [entitlements, deal?.entitlements ?? {}].flatMap(Object.values).some(({ perQuantity }) => perQuantity);
}

/** Its entitlements with the deal and the quantity worked in. */
export function givenBy({ entitlements, deal, quantity = 1 }: PlanCopy): Entitlements {
  const times = (units: number): number => limitOf(boundOf(units) * quantity);
  return Object.fromEntries(
    Object.entries({ ...entitlements, ...deal?.entitlements }).map(([type, { perQuantity, ...given }]) => [
      type,
      perQuantity ? { ...given, limit: times(given.limit), included: given.included && times(given.included) } : given,
    ]),
  );
}

export function priceOf({ price = 0, deal }: PlanCopy): Amount {
  return deal?.price ?? price;
}

/** For one period. */
export function feeOf(copy: PlanCopy): Decimal {
  return Decimal(priceOf(copy)).times(copy.quantity ?? 1);
}

export function monthlyFeeOf(copy: PlanCopy): Decimal {
  return feeOf(copy).div(copy.interval === 'year' ? 12 : 1);
}

export function costsMoney(copy: PlanCopy): boolean {
  return feeOf(copy).gt(0) || Number(copy.minimum ?? 0) > 0 || Object.values(givenBy(copy)).some(isPriced);
}

/** `Infinity` for no limit. */
export function unitsOf(given: PlanEntitlement | undefined): { free: number; limit: number } {
  const limit = boundOf(given?.limit ?? 0);
  return { limit, free: given && isPriced(given) ? Math.min(limit, given.included ?? 0) : limit };
}

const INTERVALS = [undefined, 'month', 'year'];

/** A lower fee for one period, a shorter interval, or less of anything. */
export function isFall(from: PlanCopy, to: PlanCopy): boolean {
  const after = givenBy(to);
  const hasLess = Object.entries(givenBy(from)).some(([type, given]) => {
    const [old, next] = [unitsOf(given), unitsOf(own(after, type))];
    return next.limit < old.limit || next.free < old.free;
  });
  return hasLess || feeOf(to).lt(feeOf(from)) || INTERVALS.indexOf(to.interval) < INTERVALS.indexOf(from.interval);
}
