// Reads a subscription as formats 1 and 2 stored it: with its base plan and its flags at the top, and one `next`.

import { isSame } from '../basics/canonical.ts';
import { type Amount, Decimal } from '../basics/money.ts';
import { startOfMonth } from '../basics/time.ts';
import type { Months } from '../catalogue/periods.ts';
import type { FeeInForce, Invoicing, Prorated } from '../fees/invoicing.ts';
import type { NewTerms } from './new-terms.ts';
import { copyOf, type PlanCopy, takesQuantity } from './plan-copy.ts';
import type { HeldPlan, Subscription } from './record.ts';
import { partsOfPlan, type Waiting, withWaiting } from './waiting.ts';

interface EarlierPlan extends PlanCopy {
  next?: { at: number; plan: PlanCopy; months?: Months };
  leavesAt?: number;
  isVendorsChoice?: boolean;
  withheld?: { until: number; units: Record<string, { free: number; limit: number }> };
}

/** An amount, and its sum over the milliseconds until `markedAt`. */
type EarlierProrated = [amount: Amount, weighted: string];

interface EarlierInvoicing {
  run: number;
  billCount: number;
  month?: NonNullable<Invoicing['month']> & {
    markedAt: number;
    minimum: EarlierProrated;
    usageCredit: EarlierProrated;
  };
  paid: (FeeInForce & { bill: number; isVoid?: boolean })[];
}

export interface EarlierSubscription extends Omit<Subscription, 'base' | 'addOns' | 'invoicing'>, EarlierPlan {
  addOns?: EarlierPlan[];
  invoicing?: EarlierInvoicing;
  isCustomersChoice?: boolean;
  selfServed?: boolean;
  hasNoGrace?: boolean;
  resumableUntil?: number;
  cancelledAt?: number;
}

function termsBetween(held: PlanCopy, next: PlanCopy): NewTerms {
  const dropped = Object.keys(held.deal?.entitlements ?? {}).map((type) => [type, null]);
  // A price that merely came along must not outlive the interval that it was agreed for.
  const price = isSame(next.deal?.price, held.deal?.price) ? undefined : (next.deal?.price ?? null);
  const entitlements = { ...Object.fromEntries(dropped), ...next.deal?.entitlements };
  return { listed: { ...next, deal: undefined, quantity: undefined }, price, entitlements };
}

/** `next` waits as whichever parts differ from the plan in force. */
function heldPlanOf(earlier: EarlierPlan, hasGrace = true): HeldPlan {
  const { next, leavesAt, isVendorsChoice, withheld } = earlier;
  const units = Object.entries(withheld?.units ?? {}).map(([type, one]) => [type, { ...one, until: withheld?.until }]);
  const held = { ...copyOf(earlier), withheld: withheld && Object.fromEntries(units) };
  const at = next?.at ?? leavesAt;
  if (at === undefined) return held;

  const by = isVendorsChoice ? 'vendor' : 'customer';
  if (!next) return withWaiting(held, { end: { by, hasGrace } }, at - 1);
  const { plan, months } = next;
  const parts: Partial<Waiting> = {
    quantity: takesQuantity(plan) ? (plan.quantity ?? 1) : undefined,
    anchor: months?.anchor === startOfMonth(at) ? 'calendar' : undefined,
    ...(plan.planName === held.planName ? { terms: termsBetween(held, plan) } : partsOfPlan(by, plan)),
  };
  return withWaiting(held, parts, at - 1);
}

/** What a voided fee had replaced was not kept. The migration finds that in the invoices. */
function invoicingOf(
  { run, billCount, month: earlier, paid }: EarlierInvoicing,
  { usageCredit: amount, cancelledAt: until }: EarlierSubscription,
): Invoicing {
  const inForce = paid.map(({ bill, isVoid, ...fee }) => fee);
  const charged = paid
    .filter(({ isVoid, price }) => !isVoid && Number(price) > 0)
    .map(({ addOn, periodUntil, bill, isVoid, ...fee }) => ({ addOn, periodUntil, fees: [fee] }));
  // A cancellation's invoice had the `usageCredit` only as far as that instant.
  const given = amount && until ? { amount, until, unbilled: '0' } : undefined;
  if (!earlier) return { run, billCount, markedAt: 0, usageCredit: given, inForce, charged };

  const { markedAt, minimum, usageCredit, ...month } = earlier;
  const prorated = ([amount, weighted]: EarlierProrated): Prorated => ({
    amount,
    until: month.until,
    unbilled: Decimal(amount)
      .times(month.until - markedAt)
      .plus(weighted)
      .toFixed(),
  });
  return {
    run,
    billCount,
    markedAt,
    month,
    minimum: prorated(minimum),
    usageCredit: prorated(usageCredit),
    inForce,
    charged,
  };
}

export function subscriptionOf(stored: Subscription | EarlierSubscription): Subscription {
  if ('base' in stored) return stored;
  const { addOns, invoicing, isCustomersChoice, selfServed, hasNoGrace, resumableUntil, cancelledAt, ...rest } = stored;
  const { next, leavesAt, isVendorsChoice, withheld, ...others } = rest;
  const base = heldPlanOf(stored, !hasNoGrace);
  const unchanged = Object.entries(others).filter(([name]) => !Object.hasOwn(base, name));
  // An end that credited the unused time left nothing paid.
  const unusedTime = invoicing?.paid.length ? 'fee kept' : 'credited';
  const by = isVendorsChoice ? 'vendor' : 'customer';
  return {
    ...(Object.fromEntries(unchanged) as Omit<typeof others, keyof PlanCopy>),
    base,
    addOns: addOns?.map((addOn) => heldPlanOf(addOn)),
    takenOn: isCustomersChoice ? 'plans' : selfServed ? 'subscriptions' : undefined,
    end:
      cancelledAt === undefined
        ? undefined
        : { at: cancelledAt, by, hasGrace: !hasNoGrace, unusedTime, resumableUntil },
    invoicing: invoicing && invoicingOf(invoicing, stored),
  };
}
