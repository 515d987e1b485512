import type { Circumstances } from '../audit/metadata.ts';
import { Problem } from '../basics/problem.ts';
import { type AccountPlans, findHeld, type PlanOutcome, refuseMarketplaces } from './account.ts';
import { changeSubscription } from './change.ts';
import type { When } from './choice.ts';
import { cancelled, endAskedBy, partyOf } from './ending.ts';
import { unknownPlan } from './plan-view.ts';
import type { Subscription } from './record.ts';
import { type AddOnName, heldPlanIn, withAddOn, withHeldPlan } from './record.ts';
import { withWaiting } from './waiting.ts';

export function endHeldPlan(
  stored: Subscription,
  addOn: AddOnName,
  when: When | undefined,
  circumstances: Circumstances,
): PlanOutcome {
  const { actor, now } = circumstances;
  if (when === 'now' && !actor.isVendor)
    throw new Problem('forbidden', { reason: 'Only the vendor may end a plan before its period does' });
  refuseMarketplaces(stored, actor.isVendor);

  const edit = (current: Subscription): Subscription => {
    const asked = endAskedBy(current, partyOf(actor));
    if (when === 'now')
      return addOn === undefined
        ? cancelled(current, { ...asked, unusedTime: 'credited' }, circumstances)
        : withAddOn(current, addOn, undefined);
    const held = heldPlanIn(current, addOn);
    if (!held) return current;
    // Who asked first decides about the grace.
    const first = held.waiting?.end ?? asked;
    const end = { ...first, by: actor.isVendor ? asked.by : first.by };
    return withHeldPlan(current, addOn, withWaiting(held, { end }, now));
  };
  return { stored, addOn, changed: changeSubscription(stored, circumstances, edit) };
}

export function leavePlan(
  name: string,
  when: When | undefined,
  plans: AccountPlans,
  circumstances: Circumstances,
): PlanOutcome {
  const held = findHeld(plans, name, circumstances.now);
  if (held) return endHeldPlan(held.stored, held.addOn, when, circumstances);
  const isKnown = Object.hasOwn(circumstances.config.plans, name);
  const reason = isKnown ? 'The account has no subscription to this plan' : unknownPlan(name, circumstances);
  throw new Problem('resourceNotFound', { reason });
}
