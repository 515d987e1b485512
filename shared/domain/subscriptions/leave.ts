import type { Circumstances } from '../audit/metadata.ts';
import { Problem } from '../basics/problem.ts';
import { type AccountPlans, findHeld, type PlanOutcome, refuseMarketplaces } from './account.ts';
import { changeSubscription } from './change.ts';
import type { When } from './choice.ts';
import { heldPlanIn, type Slot, withChanges, withoutAddOn } from './edits.ts';
import { unknownPlan } from './plan-view.ts';
import type { Subscription } from './record.ts';
import { cancelled, endedBy, periodOf } from './timeline.ts';

export function endHeldPlan(
  stored: Subscription,
  slot: Slot,
  when: When | undefined,
  circumstances: Circumstances,
): PlanOutcome {
  const { actor, now } = circumstances;
  if (when === 'now' && !actor.isVendor)
    throw new Problem('forbidden', { reason: 'Only the vendor may end a plan before its period does' });
  refuseMarketplaces(stored, actor.isVendor);

  const edit = (current: Subscription): Subscription => {
    if (when === 'now') return slot === undefined ? cancelled(current, true, now) : withoutAddOn(current, slot);
    const held = heldPlanIn(current, slot);
    // Who asked first decides about the grace.
    if (!held || (held.leavesAt !== undefined && (held.isVendorsChoice || !actor.isVendor))) return current;
    const end = { next: undefined, leavesAt: periodOf(current, held, now).until };
    const isVendorsChoice = actor.isVendor || held.isVendorsChoice;
    const grace = slot === undefined && held.leavesAt === undefined && endedBy(current, actor.isVendor);
    return withChanges({ ...current, ...grace }, slot, { ...end, isVendorsChoice });
  };
  return { stored, slot, changed: changeSubscription(stored, circumstances, edit, true) };
}

export function leavePlan(
  name: string,
  when: When | undefined,
  plans: AccountPlans,
  circumstances: Circumstances,
): PlanOutcome {
  const held = findHeld(plans, name, circumstances.now);
  if (held) return endHeldPlan(held.stored, held.slot, when, circumstances);
  const isKnown = Object.hasOwn(circumstances.config.plans, name);
  const reason = isKnown ? 'The account has no subscription to this plan' : unknownPlan(name, circumstances);
  throw new Problem('resourceNotFound', { reason });
}
