// Compares what a subscription has been billed for with what it now holds, and bills the difference. So a start, a
// renewal, a change, an end and a return all follow one rule, on whichever route they come.
import { type Amount, DEFAULT_CURRENCY, Decimal } from '../basics/money.ts';
import type { Config } from '../catalogue/config.ts';
import { lengthOf, periodAt } from '../catalogue/periods.ts';
import type { Bill, Fee, UsageDue } from '../fees/bill.ts';
import { billerOf } from '../rating/accrual.ts';
import { type HeldPlan, priceOf } from './held-plan.ts';
import { heldPlansOf, isActive, runsOutAt, type Subscription } from './record.ts';
import { monthsOf } from './timeline.ts';

/** Time that has been charged in advance. */
interface Prepaid extends Fee {
  /** Absent for the base plan. */
  addOn?: string;
  periodUntil: number;
  /** The number of the bill that charged it. */
  bill: number;
  /** Its invoice is void, so it is neither credited nor there to come back to. */
  isVoid?: boolean;
}

/** A monthly amount that may change within the month, and its sum over the milliseconds until `OpenMonth.markedAt`. */
type Prorated = [amount: Amount, weighted: string];

interface OpenMonth {
  from: number;
  until: number;
  length: number;
  plan: string;
  markedAt: number;
  minimum: Prorated;
  usageCredit: Prorated;
}

export interface Invoicing {
  /** Counts the unbroken stretches of having invoices, so that the usage of one never runs into the next. */
  run: number;
  billCount: number;
  /** Absent between runs. */
  month?: OpenMonth;
  paid: Prepaid[];
}

export function runOf({ invoicing }: Subscription): number | undefined {
  return invoicing?.month && invoicing.run;
}

/** The run that is open, or else the one to come. */
export function refundRunOf({ invoicing }: Subscription): number | undefined {
  return invoicing && invoicing.run + (invoicing.month ? 0 : 1);
}

/** Whether the base plan's fee for this instant has been charged, and stands. */
export function isPaidUp({ invoicing }: Subscription, now: number): boolean {
  return invoicing?.paid.some(({ addOn, until, isVoid }) => !addOn && !isVoid && until > now) ?? false;
}

export function withVoidedBill(subscription: Subscription, bill: number): Subscription {
  const { invoicing } = subscription;
  const paid = invoicing?.paid.map((one) => (one.bill === bill ? { ...one, isVoid: true } : one)) ?? [];
  return { ...subscription, invoicing: invoicing && { ...invoicing, paid } };
}

function wantedOf(subscription: Subscription, held: HeldPlan, bill: number, now: number): Prepaid {
  const { planName: plan, title, interval = 'month', quantity = 1 } = held;
  const period = periodAt(monthsOf(subscription), interval, now);
  const until = Math.min(period.until, runsOutAt(subscription) ?? period.until);
  const fee = { plan, title, interval, price: priceOf(held), quantity, from: now, until, length: lengthOf(period) };
  return { ...fee, addOn: held === subscription ? undefined : plan, periodUntil: period.until, bill };
}

function isSameFee(a: Prepaid, b: Prepaid): boolean {
  const isSamePeriod = a.periodUntil === b.periodUntil && a.length === b.length;
  return isSamePeriod && Decimal(a.price).times(a.quantity).eq(Decimal(b.price).times(b.quantity));
}

function feeIn({ addOn, periodUntil, bill, isVoid, ...fee }: Prepaid, from: number, isCredit?: true): Fee[] {
  return isVoid || Number(fee.price) === 0 || from >= fee.until ? [] : [{ ...fee, from, isCredit }];
}

function reconcile(old: readonly Prepaid[], wanted: readonly Prepaid[], now: number): { paid: Prepaid[]; fees: Fee[] } {
  const goesOn = (one: Prepaid, other: Prepaid): boolean => one.addOn === other.addOn && isSameFee(one, other);
  const fees = old.filter((one) => !wanted.some((other) => goesOn(one, other))).flatMap((one) => feeIn(one, now, true));
  const paid = wanted.map((one) => {
    const kept = old.find((other) => goesOn(one, other));
    fees.push(...feeIn(one, kept?.until ?? now));
    return kept && kept.until >= one.until
      ? { ...one, from: kept.from, until: kept.until, bill: kept.bill, isVoid: kept.isVoid }
      : one;
  });
  return { paid, fees };
}

function markedAt(month: OpenMonth, now: number): OpenMonth {
  const carry = ([amount, weighted]: Prorated): Prorated => [
    amount,
    Decimal(amount)
      .times(now - month.markedAt)
      .plus(weighted)
      .toFixed(),
  ];
  return { ...month, markedAt: now, minimum: carry(month.minimum), usageCredit: carry(month.usageCredit) };
}

function usageDue({ from, until, length, plan, markedAt, minimum, usageCredit }: OpenMonth, run: number): UsageDue {
  const share = ([, weighted]: Prorated): string => Decimal(weighted).div(length).toFixed();
  return {
    run,
    from,
    until: markedAt,
    monthUntil: until,
    plan,
    minimum: share(minimum),
    usageCredit: share(usageCredit),
  };
}

/** The month as it goes on from now, under the plan that the subscription now has. */
function monthFrom(subscription: Subscription, open: OpenMonth | undefined, now: number): OpenMonth {
  const { planName: plan, minimum = 0, usageCredit = 0 } = subscription;
  const month = periodAt(monthsOf(subscription), 'month', now);
  return {
    from: open?.from ?? now,
    until: month.until,
    length: lengthOf(month),
    plan,
    markedAt: now,
    minimum: [minimum, open?.minimum[1] ?? '0'],
    usageCredit: [usageCredit, open?.usageCredit[1] ?? '0'],
  };
}

export function trackInvoicing(
  subscription: Subscription,
  config: Config,
  clock: number,
  creditsEnd: boolean,
): { record: Subscription; bills: Bill[] } {
  const { id: subscriptionId, interval, billing, currency = DEFAULT_CURRENCY } = subscription;
  const isInvoiced = interval !== undefined && billing?.route === 'direct' && billing.endedAt === undefined;
  const before = subscription.invoicing ?? { run: 0, billCount: 0, paid: [] };
  if (!isInvoiced && !before.month) return { record: subscription, bills: [] };

  // A function whose clock is a little behind must not reopen a month that another has billed.
  const now = Math.max(clock, before.month?.markedAt ?? clock);
  const number = before.billCount + 1;
  const open = before.month && markedAt(before.month, now);
  const usage = open && (!isInvoiced || open.until <= now) ? usageDue(open, before.run) : undefined;

  const unused = before.paid.filter(({ until, isVoid }) => until > now && !(isVoid && !before.month));
  const wanted = isInvoiced ? heldPlansOf(subscription).map((one) => wantedOf(subscription, one, number, now)) : [];
  const { paid, fees } =
    isActive(subscription, now) || creditsEnd ? reconcile(unused, wanted, now) : { paid: unused, fees: [] };

  const biller = billerOf({ route: 'direct', run: before.run }, config);
  const bills = usage || fees.length > 0 ? [{ subscriptionId, number, at: now, currency, biller, fees, usage }] : [];
  const invoicing = {
    run: before.month ? before.run : before.run + 1,
    billCount: before.billCount + bills.length,
    month: isInvoiced ? monthFrom(subscription, usage ? undefined : open, now) : undefined,
    paid,
  };
  return { record: { ...subscription, invoicing }, bills };
}
