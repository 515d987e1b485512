import type { Circumstances } from '../audit/metadata.ts';
import { DEFAULT_CURRENCY, Decimal } from '../basics/money.ts';
import { unknownName } from '../basics/names.ts';
import { earliest, timestampOf } from '../basics/time.ts';
import type { Config, Interval, Plan } from '../catalogue/config.ts';
import { CALENDAR, type Period, periodAt } from '../catalogue/periods.ts';
import type { PlanOutcome } from './account.ts';
import { isOutdated } from './plan.ts';
import { feeOf, priceOf } from './plan-copy.ts';
import { type HeldPlan, hasFees, heldPlanIn, heldPlansOf, type Subscription } from './record.ts';
import { endsAt, isActive, leavesAt, periodOf } from './schedule.ts';
import { termsAt } from './timeline.ts';
import { comingCopy, hasWaitingChange } from './waiting.ts';

export type PlanStatus = 'trialing' | 'active' | 'past-due';

export interface PlanItem {
  plan: string;
  title?: string;
  subscriptionID?: string;
  status: PlanStatus;
  default?: boolean;
  addOn?: boolean;
  quantity: number;
  interval?: Interval;
  price: string;
  fee: string;
  currency: string;
  hasDeal?: boolean;
  periodFromTimestamp: string;
  periodUntilTimestamp: string;
  next?: { plan: string; quantity: number };
  endsTimestamp?: string;
  outdated: boolean;
}

/** Others than the vendor see the default plan and those that they may choose. */
export function visiblePlans({ config, actor }: Omit<Circumstances, 'now'>): [name: string, plan: Plan][] {
  return Object.entries(config.plans).filter(([, plan]) => actor.isVendor || plan.default || plan.selfService);
}

export function unknownPlan(name: string, circumstances: Circumstances): string {
  return unknownName(
    'plan',
    name,
    visiblePlans(circumstances).map(([known]) => known),
  );
}

function periodMembers({ from, until }: Period): Pick<PlanItem, 'periodFromTimestamp' | 'periodUntilTimestamp'> {
  return { periodFromTimestamp: timestampOf(from), periodUntilTimestamp: timestampOf(until) };
}

/** The ids of the subscriptions that have a failed payment outstanding. */
type PastDue = readonly string[];

export function statusOf({ id, base }: Subscription, pastDue: PastDue): PlanStatus {
  if (pastDue.includes(id)) return 'past-due';
  return base.terms === 'trial' ? 'trialing' : 'active';
}

function showHeldPlan(
  subscription: Subscription,
  held: HeldPlan,
  config: Config,
  now: number,
  pastDue: PastDue,
): PlanItem {
  const { planName: plan, title, quantity = 1, interval, deal } = held;
  const next = hasWaitingChange(held) ? comingCopy(held) : undefined;
  // A trial's own end is its period's.
  const end = earliest([
    leavesAt(subscription, held),
    subscription.base.terms === 'trial' ? undefined : endsAt(subscription),
  ]);
  return {
    plan,
    title,
    subscriptionID: subscription.id,
    status: statusOf(subscription, pastDue),
    addOn: held !== subscription.base || undefined,
    quantity,
    interval,
    price: Decimal(priceOf(held)).toFixed(),
    fee: hasFees(subscription) ? feeOf(held).toFixed() : '0',
    currency: subscription.currency ?? DEFAULT_CURRENCY,
    hasDeal: deal && true,
    ...periodMembers(periodOf(subscription, held, now)),
    next: next && { plan: next.planName, quantity: next.quantity ?? 1 },
    endsTimestamp: end === undefined ? undefined : timestampOf(end),
    outdated: held.planName !== '' && isOutdated(held, config),
  };
}

function showDefault({ plans, currency = DEFAULT_CURRENCY }: Config, now: number): PlanItem[] {
  const period = periodMembers(periodAt(CALENDAR, 'month', now));
  const free = { status: 'active', default: true, quantity: 1, price: '0', fee: '0', currency, ...period } as const;
  return Object.entries(plans).flatMap(([plan, { title, default: isDefault }]) =>
    isDefault ? [{ plan, title, ...free, outdated: false }] : [],
  );
}

/** The base plans, then the add-ons. With no base plan, the default one. */
export function showPlans(
  inForce: readonly Subscription[],
  config: Config,
  now: number,
  pastDue: PastDue = [],
): PlanItem[] {
  const items = inForce
    .map((stored) => termsAt(stored, now))
    .flatMap((one) => heldPlansOf(one).map((held) => showHeldPlan(one, held, config, now, pastDue)));
  return items.length > 0
    ? items.sort((a, b) => Number(a.addOn ?? 0) - Number(b.addOn ?? 0))
    : showDefault(config, now);
}

/** The item that a PUT leaves in force. */
export function showOutcome(
  { stored, changed, addOn }: PlanOutcome,
  config: Config,
  now: number,
  pastDue: PastDue = [],
): PlanItem {
  const subscription = changed?.record ?? (stored && termsAt(stored, now));
  const held = subscription && heldPlanIn(subscription, addOn);
  const [fallback] = subscription && isActive(subscription, now) ? [] : showDefault(config, now);
  const item = fallback ?? (held && showHeldPlan(subscription, held, config, now, pastDue));
  if (!item) throw new Error('A PUT has left no plan to show');
  return item;
}
