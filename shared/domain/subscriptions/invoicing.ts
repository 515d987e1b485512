import { DEFAULT_CURRENCY } from '../basics/money.ts';
import type { Config } from '../catalogue/config.ts';
import { lengthOf, periodAt } from '../catalogue/periods.ts';
import type { Bill } from '../fees/bill.ts';
import { type Billable, compare, type FeeInForce, NOT_INVOICED, type UnusedTime } from '../fees/invoicing.ts';
import { billerOf } from '../rating/accrual.ts';
import { priceOf } from './plan-copy.ts';
import { addOnNameOf, type HeldPlan, heldPlansOf, type Subscription } from './record.ts';
import { isActive, monthsOf, planRunsOutAt } from './schedule.ts';

export function runOf({ invoicing }: Subscription): number | undefined {
  return invoicing?.month && invoicing.run;
}

/** The run that is open, or else the one to come. */
export function refundRunOf({ invoicing }: Subscription): number | undefined {
  return invoicing && invoicing.run + (invoicing.month ? 0 : 1);
}

function feeInForce(subscription: Subscription, held: HeldPlan, now: number): FeeInForce {
  const { planName: plan, title, interval = 'month', quantity = 1 } = held;
  const period = periodAt(monthsOf(subscription), interval, now);
  const until = Math.min(period.until, planRunsOutAt(subscription) ?? period.until);
  const fee = { plan, title, interval, price: priceOf(held), quantity, from: now, until, length: lengthOf(period) };
  return { ...fee, addOn: addOnNameOf(subscription, held), periodUntil: period.until };
}

/** A plan that goes on without invoices gets its unused time back. One that has run out does not. */
function stateOf(subscription: Subscription, now: number): Billable | UnusedTime {
  const { base, billing, end } = subscription;
  if (!base.interval || billing?.route !== 'direct' || billing.endedAt !== undefined)
    return isActive(subscription, now) ? 'credited' : (end?.unusedTime ?? 'fee kept');
  const { planName: plan, minimum = 0, usageCredit = 0 } = base;
  const fees = heldPlansOf(subscription).map((held) => feeInForce(subscription, held, now));
  return { plan, month: periodAt(monthsOf(subscription), 'month', now), fees, minimum, usageCredit };
}

/** Bills the difference between what a subscription was last billed for and what it now holds. */
export function trackInvoicing(
  subscription: Subscription,
  config: Config,
  clock: number,
): { record: Subscription; bills: Bill[] } {
  const { id: subscriptionId, invoicing: before = NOT_INVOICED, currency = DEFAULT_CURRENCY } = subscription;
  // A function whose clock is a little behind must not reopen a month that another has billed.
  const at = Math.max(clock, before.markedAt);
  const state = stateOf(subscription, at);
  if (typeof state === 'string' && !subscription.invoicing) return { record: subscription, bills: [] };

  const { invoicing, due } = compare(before, state, at, currency);
  const biller = billerOf({ route: 'direct', run: invoicing.run }, config);
  return {
    record: { ...subscription, invoicing },
    bills: due ? [{ subscriptionId, number: invoicing.billCount, at, currency, biller, ...due }] : [],
  };
}
