// Edits of one of a subscription's plans, whether that is its base plan or an add-on.
import { Problem } from '../basics/problem.ts';
import type { Config } from '../catalogue/config.ts';
import { type HeldPlan, NOTHING_WAITS, type PlanCopy } from './held-plan.ts';
import { withheldAfter } from './proration.ts';
import type { Subscription } from './record.ts';
import { changeBasePlan, monthsFor, monthsOf, periodOf } from './timeline.ts';

const MAX_ADD_ONS = 10;

/** An add-on's name, or undefined for the base plan. */
export type Slot = string | undefined;

export function heldPlanIn(subscription: Subscription, slot: Slot): HeldPlan | undefined {
  return slot === undefined ? subscription : subscription.addOns?.find(({ planName }) => planName === slot);
}

export function withoutAddOn(subscription: Subscription, name: string): Subscription {
  const addOns = subscription.addOns?.filter(({ planName }) => planName !== name);
  return { ...subscription, addOns: addOns?.length ? addOns : undefined };
}

export function withChanges(subscription: Subscription, slot: Slot, changes: Partial<HeldPlan>): Subscription {
  if (slot === undefined) return { ...subscription, ...changes };
  const addOns = subscription.addOns?.map((addOn) => (addOn.planName === slot ? { ...addOn, ...changes } : addOn));
  return { ...subscription, addOns };
}

export function withNothingWaiting(subscription: Subscription, slot: Slot): Subscription {
  return { ...withChanges(subscription, slot, NOTHING_WAITS), ...(slot === undefined && { hasNoGrace: undefined }) };
}

/** Leaves what waits alone. */
export function changedNow(
  subscription: Subscription,
  slot: Slot,
  to: PlanCopy,
  config: Config,
  now: number,
): Subscription {
  if (slot === undefined) return changeBasePlan(subscription, to, config, now);
  const held = heldPlanIn(subscription, slot);
  const changed = { ...to, withheld: withheldAfter(held, to, monthsOf(subscription), now) };
  if (held) return withChanges(subscription, slot, changed);
  const addOns = [...(subscription.addOns ?? []), changed];
  if (addOns.length > MAX_ADD_ONS)
    throw new Problem('conflict', { reason: `An account may have at most ${MAX_ADD_ONS} add-ons` });
  return { ...subscription, addOns };
}

export function waitingChange(
  subscription: Subscription,
  held: HeldPlan,
  to: PlanCopy,
  config: Config,
  now: number,
): HeldPlan['next'] {
  const at = periodOf(subscription, held, now).until;
  return { at, plan: to, months: held === subscription ? monthsFor(subscription, to, config, at) : undefined };
}
