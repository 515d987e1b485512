// Plays one month of a new customer through the rules that bill real ones, with nothing stored.

import type { Circumstances } from '../audit/metadata.ts';
import { NIL_UUID } from '../basics/ids.ts';
import { DEFAULT_CURRENCY } from '../basics/money.ts';
import { unknownName } from '../basics/names.ts';
import { Problem } from '../basics/problem.ts';
import { DAY } from '../basics/time.ts';
import { type Config, own, type Reset } from '../catalogue/config.ts';
import { boundOf } from '../catalogue/values.ts';
import type { Bill } from '../fees/bill.ts';
import { accessOf } from '../metering/access.ts';
import { allowancesOf } from '../metering/allowance.ts';
import { type Meter, openMeter, UNUSED } from '../metering/meter.ts';
import { checkUsage, recordUsage, type Usage } from '../metering/usage.ts';
import { subscriptionEntitlements } from '../subscriptions/entitlements.ts';
import { catchUp } from '../subscriptions/lifecycle.ts';
import type { Subscription } from '../subscriptions/record.ts';
import { takePlan } from '../subscriptions/take.ts';
import { contentFor } from './invoice.ts';
import type { Line } from './lines.ts';
import { NOTHING_UNBILLED, projectedLines } from './upcoming.ts';

/** It begins on a first, so that either anchor gives a whole month. */
const START = Date.UTC(2040, 3, 1);
export const QUOTED_DAYS = 30;

export interface PlanChoice {
  name: string;
  quantity?: number;
}

export interface QuoteRequest {
  plan: PlanChoice;
  addOns: readonly PlanChoice[];
  /** Of a quota, what is used in the month; of a capacity, what is held for all of it. */
  usage: readonly { name: string; quantity: number }[];
}

/** What became of the usage of one capacity or quota. */
export interface QuotedUsage {
  entitlementType: string;
  /** Units past the limit or the plan's budget. They are not charged. */
  pastLimit: number;
  /** Of the entitlements that gave the units, where that is not each month. */
  resets: Reset[];
}

export interface Quote {
  currency: string;
  total: string;
  lines: Omit<Line, 'fromTimestamp' | 'untilTimestamp'>[];
  usage: QuotedUsage[];
}

function refuseMisplaced({ plan, addOns }: QuoteRequest, { plans }: Config): void {
  for (const choice of [plan, ...addOns]) {
    const [{ name }, isAddOn] = [choice, choice !== plan];
    const fitting = Object.keys(plans).filter((known) => Boolean(plans[known]?.addOn) === isAddOn);
    if (fitting.includes(name)) continue;
    const misplaced = isAddOn ? 'Is not an add-on' : 'Is an add-on, which goes beside a base plan';
    const reason = own(plans, name) ? misplaced : unknownName(isAddOn ? 'add-on' : 'plan', name, fitting);
    throw new Problem('ruleViolation', { invalidFields: [{ name, reason }] });
  }
}

/** Zuora and plans with no interval get the same charges, but no lines. So here both have invoices. */
function withInvoices(config: Config, { plan: { name }, addOns }: QuoteRequest): Config {
  const plan = own(config.plans, name);
  const needsInterval = plan?.terms === 'paid' && !plan.interval && !plan.default && addOns.length === 0;
  const plans = needsInterval ? { ...config.plans, [name]: { ...plan, interval: 'month' as const } } : config.plans;
  return { ...config, plans, zuora: undefined };
}

/** The default plan has no subscription. */
function subscribe({ plan, addOns }: QuoteRequest, config: Config): { subscription?: Subscription; bills: Bill[] } {
  const actor = { userId: NIL_UUID, correlationId: NIL_UUID, isVendor: true };
  const circumstances: Circumstances = { config, actor, now: START };
  let subscription: Subscription | undefined;
  const bills: Bill[] = [];
  for (const { name, quantity } of [plan, ...addOns]) {
    const plans = { inForce: subscription ? [subscription] : [], history: { trial: false, paid: false } };
    const { changed } = takePlan(NIL_UUID, name, { quantity }, plans, circumstances);
    subscription = changed?.record ?? subscription;
    bills.push(...(changed?.bills ?? []));
  }
  return { subscription, bills };
}

/** Records all that one meter counts: at once, or evenly over the days where an allowance is daily. */
function use(unused: Meter, usages: readonly Usage[], config: Config): { meter: Meter; quoted: QuotedUsage } {
  const resets = [...new Set(allowancesOf(unused, START).flatMap(({ entitlement }) => entitlement.reset ?? []))];
  const days = resets.includes('day') ? QUOTED_DAYS : 1;
  let [meter, pastLimit] = [unused, 0];
  for (let day = 0; day < days; day++) {
    const now = START + day * DAY;
    for (const { type, quantity: whole = 0 } of usages) {
      const quantity = Math.floor(whole / days) + Number(day < whole % days);
      pastLimit += Math.max(0, quantity * (type.cost ?? 1) - boundOf(accessOf(meter, type, now).remaining));
      if (quantity > 0) meter = recordUsage(meter, { type, quantity, enforce: false }, config, now).meter;
    }
  }
  return {
    meter,
    quoted: { entitlementType: meter.type, pastLimit, resets: resets.filter((reset) => reset !== 'month') },
  };
}

/** The fees at the month's start and the usage at its end. */
export function quoteMonth(request: QuoteRequest, listed: Config): Quote {
  refuseMisplaced(request, listed);
  const config = withInvoices(listed, request);
  const usages = request.usage.map(({ name, quantity }) => {
    try {
      // A request cannot use 0, but a quote may.
      return { ...checkUsage({ entitlementType: name, quantity: 1 }, config), quantity };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const invalidFields = error.particulars.invalidFields?.map(({ reason }) => ({ name, reason }));
      throw new Problem(error.problem, { invalidFields });
    }
  });

  const { subscription, bills } = subscribe(request, config);
  const entitlements = subscription ? subscriptionEntitlements(subscription, config, START) : [];
  const used = [...new Set(usages.map(({ type }) => type.meter))].map((name) => {
    const given = entitlements.filter(({ type }) => type === name);
    const counted = usages.filter(({ type }) => type.meter === name);
    return use(openMeter(name, { ...UNUSED, asOf: START }, given, config), counted, config);
  });

  // The fees on the month's closing bill are the next month's.
  const closing = subscription ? catchUp(subscription, config, START + QUOTED_DAYS * DAY).bills : [];
  const unbilled = { ...NOTHING_UNBILLED, meters: used.map(({ meter }) => meter) };
  const lines = [...bills, ...closing.map((bill) => ({ ...bill, fees: [] }))].flatMap((bill) =>
    projectedLines(bill, unbilled, config),
  );
  const { currency = DEFAULT_CURRENCY } = config;
  return {
    currency,
    total: contentFor(lines, { at: START, currency }, '0').content.total,
    lines: lines.map(({ fromTimestamp, untilTimestamp, ...line }) => line),
    usage: used.map(({ quoted }) => quoted),
  };
}
