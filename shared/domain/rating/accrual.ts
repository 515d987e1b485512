import type { Amount } from '../basics/money.ts';
import type { Config, EntitlementKind, PriceUnit } from '../catalogue/config.ts';
import { CALENDAR, type Months, type Period, periodAt } from '../catalogue/periods.ts';
import type { BillingRoute, Payer, Rate } from './rate.ts';

/** `vendor` is no biller: the vendor invoices it. `invoice` is one of our own invoices. */
export type BillerName = 'zuora' | 'aws' | 'vendor' | 'invoice';

export type Billers = Pick<Config, 'zuora'>;

/** One price on one bill. Each has a row of charges of its own. */
export interface Tariff extends Payer {
  subscriptionId: string;
  price: Amount;
  /** How many units the price is for, where that is not one. */
  size?: number;
  /** Absent for a quota. */
  per?: PriceUnit;
  /** Of the months that its charges add up to exactly. Absent where each charge is rounded by itself. */
  anchor?: number;
  /** Of units that go back after the month in which they were charged: that month's end. */
  month?: number;
}

/** A charge in the making. It lives in its meter until background work makes it an item of its own. */
export interface Accrual extends Tariff {
  /** A whole number: units of a quota, or unit-milliseconds of a capacity. Refunds can make it negative. */
  units: string;
  /** The same of the month's earlier charges, whose rounding this one makes up for. */
  earlier?: string;
  from: number;
  until: number;
  /** When the subscription will end by itself. */
  endsAt?: number;
  /** Of a quota: see `MeterState.accrualCount`. */
  number?: number;
  /** Set when the accrual closes. */
  biller?: BillerName;
}

/** The units of a tariff's closed accruals, in the month that ends at `until`. */
export interface Subtotal {
  units: string;
  until: number;
}

export function billerOf({ route, run }: { route: BillingRoute; run?: number }, { zuora }: Billers): BillerName {
  if (route !== 'direct') return route === 'cloud' ? 'vendor' : 'aws';
  if (zuora) return 'zuora';
  return run === undefined ? 'vendor' : 'invoice';
}

/** What a tariff takes from the entitlement that has the rate. */
interface Rated {
  sourceSubscription?: string;
  months?: Months;
}

export function tariffOf(entitlement: Rated, rate: Rate, price: Amount, kind: EntitlementKind): Tariff {
  const { sourceSubscription: subscriptionId = '', months } = entitlement;
  const { route, episode, plan, currency, run, units, tiers, per = 'minute' } = rate;
  const isMonthly = months || per === 'month' || units || tiers;
  return {
    subscriptionId,
    route,
    episode,
    plan,
    currency,
    run,
    price,
    size: units === 1 ? undefined : units,
    per: kind === 'capacity' ? per : undefined,
    anchor: isMonthly ? (months ?? CALENDAR).anchor : undefined,
  };
}

/** An invoice has a line for each plan. Other charges go on through a change of plan that keeps the price. */
export function tariffKey({ subscriptionId, episode, price, size, per, anchor, run, plan, month }: Tariff): string {
  const key = [subscriptionId, episode, price, size, per, anchor, run, run === undefined ? '' : plan];
  return [...key, ...(month === undefined ? [] : [month])].join(' ');
}

export function monthOf({ anchor }: Tariff, at: number): Period | undefined {
  return anchor === undefined ? undefined : periodAt({ anchor }, 'month', at);
}
