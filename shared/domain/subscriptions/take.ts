import type { Circumstances } from '../audit/metadata.ts';
import { Problem, refuseFaults } from '../basics/problem.ts';
import { own } from '../catalogue/config.ts';
import { isPaidUp, NOT_INVOICED } from '../fees/invoicing.ts';
import {
  type AccountPlans,
  findHeld,
  isMarketplaces,
  onlyOne,
  type PlanOutcome,
  refuseMarketplaces,
} from './account.ts';
import { changeSubscription } from './change.ts';
import { type Taking, takenBy, withPlanTaken } from './change-plan.ts';
import {
  listedCopy,
  type PlanRequest,
  refuseCustomersChoice,
  refuseCustomersTrial,
  vendorMembersOf,
  wantedCopy,
} from './choice.ts';
import { startSubscription } from './create.ts';
import { cancelled, endAskedBy, partyOf, revived } from './ending.ts';
import { capacityGuard } from './guard.ts';
import { endHeldPlan } from './leave.ts';
import { unknownPlan } from './plan-view.ts';
import { type AddOnName, heldPlanIn, type Subscription } from './record.ts';
import { isActive } from './schedule.ts';
import { termsAt, withPlanLabel } from './timeline.ts';

function start(id: string, taking: Taking): PlanOutcome {
  const { name, request, plans, config, actor } = taking;
  const wanted = wantedCopy(listedCopy(name, config), request, config);
  if (!actor.isVendor) refuseCustomersTrial(wanted, undefined, plans.history);
  return { changed: startSubscription(id, wanted, { labels: withPlanLabel([], wanted), ...takenBy(actor) }, taking) };
}

function change(stored: Subscription, addOn: AddOnName, taking: Taking): PlanOutcome {
  refuseMarketplaces(stored, taking.actor.isVendor);
  const edit = (current: Subscription): Subscription => withPlanTaken(current, addOn, { isPaidFor: true }, taking);
  return { stored, addOn, changed: changeSubscription(stored, taking, edit) };
}

/** Leaving and returning within a period refills nothing, and time that is paid for is not charged again. */
function resume(taking: Taking): PlanOutcome | undefined {
  const { plans, actor, now } = taking;
  const stored = plans.cutShort;
  const { by, resumableUntil = now } = stored?.end ?? {};
  if (!stored || resumableUntil <= now || !isActive(revived(stored, now), now)) return undefined;
  if (isMarketplaces(stored, actor.isVendor) || (by === 'vendor' && !actor.isVendor)) return undefined;
  // Nobody who asks for a cheaper plan is charged for the old one, only to wait it out.
  const isPaidFor = isPaidUp(stored.invoicing ?? NOT_INVOICED, now);
  const edit = (current: Subscription): Subscription =>
    withPlanTaken(
      { ...revived(current, now), ...(!actor.isVendor && takenBy(actor)) },
      undefined,
      { isPaidFor, isReturn: true },
      taking,
    );
  return { stored, changed: changeSubscription(stored, taking, edit) };
}

/** Upgrading a trial that was taken in between would charge for the same time again. */
function resumeInPlaceOf(stored: Subscription, taking: Taking): PlanOutcome | undefined {
  const { actor, now } = taking;
  const isOwnTrial = termsAt(stored, now).base.terms === 'trial' && !isMarketplaces(stored, actor.isVendor);
  const resumed = isOwnTrial ? resume(taking) : undefined;
  if (!resumed) return undefined;
  const end = { ...endAskedBy(stored, partyOf(actor)), unusedTime: 'credited' } as const;
  const ended = changeSubscription(stored, taking, (current) => cancelled(current, end, taking));
  return { ...resumed, endedTrial: { stored, changed: ended } };
}

function fallToDefault(taking: Taking): PlanOutcome {
  const { request, plans } = taking;
  const members = [...vendorMembersOf(request), ...(request.quantity === undefined ? [] : ['quantity'])];
  refuseFaults(
    'ruleViolation',
    members.map((name) => ({ name, reason: 'The default plan is the same for every account' })),
  );
  const stored = onlyOne(plans.inForce);
  return stored ? endHeldPlan(stored, undefined, request.when, taking) : {};
}

function baseForAddOn({ plans, now }: Taking): Subscription {
  const stored = onlyOne(plans.inForce.filter((one) => termsAt(one, now).base.interval));
  if (!stored) throw new Problem('conflict', { reason: 'An add-on needs a base plan that has an interval' });
  return stored;
}

function outcomeOf(id: string, taking: Taking): PlanOutcome {
  const { name, request, plans, config, actor, now } = taking;
  const [plan, held] = [own(config.plans, name), findHeld(plans, name, now)];
  if (!plan && !held) throw new Problem('resourceNotFound', { reason: unknownPlan(name, taking) });
  if (!actor.isVendor) refuseCustomersChoice(plan, request, config);

  if (held) return change(held.stored, held.addOn, taking);
  if (plan?.default) return fallToDefault(taking);
  if (plan?.addOn) return change(baseForAddOn(taking), name, taking);
  const stored = onlyOne(plans.inForce);
  const isPaid = plan?.terms === 'paid';
  if (stored) return (isPaid && resumeInPlaceOf(stored, taking)) || change(stored, undefined, taking);
  return (isPaid && resume(taking)) || start(id, taking);
}

/** Puts an account on a plan. `id` is for the subscription, should one be started. */
export function takePlan(
  id: string,
  name: string,
  request: PlanRequest,
  plans: AccountPlans,
  circumstances: Circumstances,
): PlanOutcome {
  const { config, actor, now } = circumstances;
  const outcome = outcomeOf(id, { config, actor, now, name, request, plans });
  const { stored, changed, addOn } = outcome;
  const before = stored && isActive(stored, now) ? heldPlanIn(termsAt(stored, now), addOn) : undefined;
  const after = changed && heldPlanIn(changed.record, addOn);
  return { ...outcome, guard: after && !actor.isVendor ? capacityGuard(before, after, addOn) : undefined };
}
