// How a subscription's plans change: now, or at an instant that it waits for. Every route changes them through here.

import type { Label } from '../audit/metadata.ts';
import { Problem } from '../basics/problem.ts';
import { earliest, hasPassed, startOfMonth } from '../basics/time.ts';
import type { Config } from '../catalogue/config.ts';
import { type Months, monthNumberAt } from '../catalogue/periods.ts';
import { emptyPlan } from './plan.ts';
import { copyOf, costsMoney, type PlanCopy } from './plan-copy.ts';
import { withheldAfter, withheldAt } from './proration.ts';
import {
  type AddOnName,
  addOnNameOf,
  hasFees,
  heldPlanIn,
  heldPlansOf,
  PLAN_LABEL,
  type Subscription,
  withAddOn,
  withEachPlan,
  withHeldPlan,
} from './record.ts';
import { endsAt, monthsOf, waitEndsAt } from './schedule.ts';
import { comingCopy } from './waiting.ts';

const MAX_ADD_ONS = 10;

type Anchor = Pick<Config, 'anchor'>;

/** A subscription keeps the months that it first had. A yearly plan after any other begins its year with this month. */
function monthsFor({ base, months }: Subscription, to: PlanCopy, { anchor }: Anchor, at: number): Months | undefined {
  if (!to.interval) return months;
  if (!months) return { anchor: anchor === 'calendar' ? startOfMonth(at) : at };
  const beginsYear = to.interval === 'year' && base.interval !== 'year';
  return beginsYear ? { ...months, firstOfYear: monthNumberAt(months, at) } : months;
}

export function withPlanLabel(labels: readonly Label[], { planName, terms }: PlanCopy): Label[] {
  if (labels.some(({ name, value }) => name === PLAN_LABEL && value === planName)) return [...labels];
  const others = labels.filter(({ name }) => name !== PLAN_LABEL);
  return planName && planName !== terms ? [...others, { name: PLAN_LABEL, value: planName }] : others;
}

/** Gives the base plan its months, and prorates what its quotas rise by. A marketplace's has no fee to prorate. */
export function withBasePlan(old: Subscription, to: PlanCopy, anchor: Anchor, at: number): Subscription {
  const months = monthsFor(old, to, anchor, at);
  const monthsSince = old.months ? old.monthsSince : months && at;
  const from = old.base.terms === 'paid' ? old.base : emptyPlan('paid');
  const withheld = to.interval && months && hasFees(old) ? withheldAfter(from, to, months, at, monthsSince) : undefined;
  return { ...old, base: { ...copyOf(to), waiting: old.base.waiting, withheld }, months, monthsSince };
}

/** Changes the base plan now, and leaves what waits alone. */
export function changeBasePlan(old: Subscription, to: PlanCopy, anchor: Anchor, at: number): Subscription {
  const { planName, terms } = old.base;
  const isAnother = to.planName !== planName || to.terms !== terms;
  return {
    ...withBasePlan(old, to, anchor, at),
    ...(isAnother && { planAppliedAt: at, remindedAt: undefined, labels: withPlanLabel(old.labels, to) }),
    upgrades: terms === 'trial' && to.terms === 'paid' ? (old.upgrades ?? 0) + 1 : old.upgrades,
    addOns: to.interval ? old.addOns : undefined,
  };
}

/** The same for any of its plans, or for an add-on that is new. */
export function changePlan(
  old: Subscription,
  addOn: AddOnName,
  to: PlanCopy,
  anchor: Anchor,
  at: number,
): Subscription {
  if (addOn === undefined) return changeBasePlan(old, to, anchor, at);
  const held = heldPlanIn(old, addOn);
  if (!held && old.addOns?.length === MAX_ADD_ONS)
    throw new Problem('conflict', { reason: `An account may have at most ${MAX_ADD_ONS} add-ons` });
  const withheld = withheldAfter(held, to, monthsOf(old), at);
  return withAddOn(old, addOn, { ...copyOf(to), waiting: held?.waiting, withheld });
}

/** Prices that come from the file are in its currency. */
export function pricedFromFile(subscription: Subscription, listed: PlanCopy, config: Config): Subscription {
  const hasPrices = costsMoney({ ...listed, deal: undefined });
  return hasPrices ? { ...subscription, currency: config.currency } : subscription;
}

/** The next instant before its end at which what it gives changes by itself. */
export function nextTurn(subscription: Subscription): number | undefined {
  if (subscription.end) return undefined;
  const turn = earliest(
    heldPlansOf(subscription).flatMap((held) => [
      waitEndsAt(subscription, held),
      ...Object.values(held.withheld ?? {}).map(({ until }) => until),
    ]),
  );
  return turn === undefined || hasPassed(endsAt(subscription), turn) ? undefined : turn;
}

function afterWait(subscription: Subscription, addOn: AddOnName, at: number): Subscription {
  const held = heldPlanIn(subscription, addOn);
  if (!held?.waiting) return subscription;
  if (addOn !== undefined && held.waiting.end) return withAddOn(subscription, addOn, undefined);
  const cleared = withHeldPlan(subscription, addOn, { ...held, waiting: undefined });
  return { ...changePlan(cleared, addOn, comingCopy(held), held.waiting, at), modifiedAt: at };
}

function afterTurn(subscription: Subscription, at: number): Subscription {
  const released = withEachPlan(subscription, (held) => ({ ...held, withheld: withheldAt(held.withheld, at) }));
  return heldPlansOf(subscription)
    .filter((held) => hasPassed(waitEndsAt(subscription, held), at))
    .reduce((turned, held) => afterWait(turned, addOnNameOf(subscription, held), at), released);
}

/** With the changes that have come made, whether or not background work has stored them. */
export function termsAt(subscription: Subscription, now: number): Subscription {
  const turn = nextTurn(subscription);
  return turn === undefined || turn > now ? subscription : termsAt(afterTurn(subscription, turn), now);
}
