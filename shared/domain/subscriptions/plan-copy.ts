// A plan as a subscription has it: what it gives, and what it costs.
import { type Amount, Decimal } from '../basics/money.ts';
import { own, type Plan, type PlanEntitlement, type Reset } from '../catalogue/config.ts';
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

/** The least that one period costs: its fee, and each month's minimum. */
export function commitmentOf(copy: PlanCopy): Decimal {
  return feeOf(copy).plus(Decimal(copy.minimum ?? 0).times(copy.interval === 'year' ? 12 : 1));
}

export function costsMoney(copy: PlanCopy): boolean {
  return feeOf(copy).gt(0) || Number(copy.minimum ?? 0) > 0 || Object.values(givenBy(copy)).some(isPriced);
}

/** `Infinity` for no limit. */
export function unitsOf(given: PlanEntitlement | undefined): { free: number; limit: number } {
  const limit = boundOf(given?.limit ?? 0);
  return { limit, free: given && isPriced(given) ? Math.min(limit, given.included ?? 0) : limit };
}

/** Keeps a quantity only where the plan has one. */
export function withQuantity(copy: PlanCopy, quantity: number | undefined): PlanCopy {
  return { ...copy, quantity: quantity !== 1 && takesQuantity(copy) ? quantity : undefined };
}

const RESETS_IN_A_YEAR: Record<Reset, number> = { day: 365, month: 12, year: 1, never: 1 };

export function resetsInAYear(given: PlanEntitlement | undefined): number {
  return RESETS_IN_A_YEAR[given?.reset ?? 'month'];
}

function givesLess(from: PlanEntitlement, to: PlanEntitlement | undefined): boolean {
  const [old, next] = [unitsOf(from), unitsOf(to)];
  return (['limit', 'free'] as const).some((part) => next[part] * resetsInAYear(to) < old[part] * resetsInAYear(from));
}

const INTERVALS = [undefined, 'month', 'year'];

/** A lower fee or commitment for one period, a shorter interval, or less of anything in a year. */
export function isFall(from: PlanCopy, to: PlanCopy): boolean {
  const after = givenBy(to);
  return (
    Object.entries(givenBy(from)).some(([type, given]) => givesLess(given, own(after, type))) ||
    [feeOf, commitmentOf].some((costOf) => costOf(to).lt(costOf(from))) ||
    INTERVALS.indexOf(to.interval) < INTERVALS.indexOf(from.interval)
  );
}
