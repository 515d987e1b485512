import type { Circumstances } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import { fieldProblem, Problem, refuseFaults } from '../basics/problem.ts';
import { own } from '../catalogue/config.ts';
import {
  type AccountPlans,
  capacityGuard,
  findHeld,
  isMarketplaces,
  onlyOne,
  type PlanOutcome,
  refuseMarketplaces,
} from './account.ts';
import { changeSubscription } from './change.ts';
import {
  type PlanRequest,
  readsFile,
  refuseCustomersChoice,
  refuseCustomersTrial,
  vendorMembersOf,
  wantedCopy,
} from './choice.ts';
import { startSubscription } from './create.ts';
import { changedNow, heldPlanIn, type Slot, waitingChange, withChanges, withNothingWaiting } from './edits.ts';
import { copyOf, feeOf, type HeldPlan, isFall, type PlanCopy } from './held-plan.ts';
import { isPaidUp } from './invoicing.ts';
import { endHeldPlan } from './leave.ts';
import { hasUnlistedTerms } from './plan.ts';
import { unknownPlan } from './plan-view.ts';
import { isActive, type Subscription } from './record.ts';
import { cancelled, pricedFromFile, revived, termsAt, withPlanLabel } from './timeline.ts';

/** One PUT. */
interface Taking extends Circumstances {
  name: string;
  request: PlanRequest;
  plans: AccountPlans;
}

/** Who chose a base plan decides about its grace, and whether it gives anything while its biller refuses it. */
function chosenBy({ actor }: Taking, wanted: PlanCopy): Partial<Subscription> {
  const isCustomer = !actor.isVendor || undefined;
  return { isCustomersChoice: isCustomer, selfServed: wanted.terms === 'paid' ? isCustomer : undefined };
}

function start(id: string, taking: Taking): PlanOutcome {
  const { name, request, plans, actor } = taking;
  const wanted = wantedCopy(name, request, undefined, taking);
  if (!actor.isVendor) refuseCustomersTrial(wanted, undefined, plans.history);
  const fields = { labels: withPlanLabel([], wanted), ...chosenBy(taking, wanted) };
  return { slot: undefined, changed: startSubscription(id, wanted, fields, taking) };
}

/** A deal alone applies now. A change of quantity that waits on the same terms gets it too, or it would undo it. */
function withDeal(
  current: Subscription,
  slot: Slot,
  held: HeldPlan,
  wanted: PlanCopy,
  { config, now }: Taking,
): Subscription {
  const changed = changedNow(current, slot, wanted, config, now);
  const { next } = held;
  if (!next || !isSame({ ...next.plan, quantity: held.quantity }, copyOf(held))) return changed;
  return withChanges(changed, slot, { next: { ...next, plan: { ...wanted, quantity: next.plan.quantity } } });
}

/** The vendor may be ending a deal or an old price, which customers cannot keep by asking for their own plan again. */
function refuseUndoingVendor(held: HeldPlan, { name, config }: Taking): void {
  if (held.planName === name && held.isVendorsChoice && hasUnlistedTerms(held, config))
    throw new Problem('forbidden', {
      reason: 'The vendor is ending these terms; take the plan again once they have ended',
    });
}

/** Whether a change now would credit a fee whose allowances may be spent. Add-ons go with the base plan's interval. */
function givesUpPaidTime(current: Subscription, held: HeldPlan, wanted: PlanCopy): boolean {
  const dropped = wanted.interval ? [] : (current.addOns ?? []);
  return (feeOf(held).gt(0) && isFall(held, wanted)) || dropped.some((addOn) => feeOf(addOn).gt(0));
}

/** `hasPaid` is false for a return to a period whose fee was credited: then there is nothing to wait out. */
function changed(current: Subscription, slot: Slot, hasPaid: boolean, taking: Taking): Subscription {
  const { name, request, plans, config, actor, now } = taking;
  const held = heldPlanIn(current, slot);
  const wanted = wantedCopy(name, request, held, taking);
  const priced = readsFile(name, request, held) ? pricedFromFile(current, wanted, config) : current;
  if (!held) return changedNow(priced, slot, wanted, config, now);
  if (!actor.isVendor) refuseUndoingVendor(held, taking);

  const isDealAlone =
    held.planName === name &&
    vendorMembersOf(request).length > 0 &&
    request.quantity === undefined &&
    request.when !== 'period-end';
  if (isDealAlone) return withDeal(priced, slot, held, wanted, taking);
  if (isSame(wanted, copyOf(held))) return withNothingWaiting(current, slot);
  if (!actor.isVendor) refuseCustomersTrial(wanted, held, plans.history);

  const isAnother = slot === undefined && (held.planName !== name || !actor.isVendor);
  const chosen = withNothingWaiting({ ...priced, ...(isAnother && chosenBy(taking, wanted)) }, slot);
  const isDealOnly = held.planName === name && held.quantity === wanted.quantity;
  const mustWait = hasPaid && !isDealOnly && givesUpPaidTime(current, held, wanted);
  if (mustWait && request.when === 'now' && !actor.isVendor)
    throw fieldProblem('forbidden', 'when', 'Only the vendor may lower a plan before its period ends');
  if (!hasPaid || (request.when ?? (mustWait ? 'period-end' : 'now')) === 'now')
    return changedNow(chosen, slot, wanted, config, now);
  return withChanges(chosen, slot, {
    next: waitingChange(current, held, wanted, config, now),
    isVendorsChoice: actor.isVendor || held.isVendorsChoice,
  });
}

function change(stored: Subscription, slot: Slot, taking: Taking): PlanOutcome {
  refuseMarketplaces(stored, taking.actor.isVendor);
  const edit = (current: Subscription): Subscription => changed(current, slot, true, taking);
  return { stored, slot, changed: changeSubscription(stored, taking, edit) };
}

/** Leaving and returning within a period refills nothing, and time that is paid for is not charged again. */
function resume(taking: Taking): PlanOutcome | undefined {
  const { plans, actor, now } = taking;
  const stored = plans.cutShort;
  const isResumable = stored && (stored.resumableUntil ?? now) > now && isActive(revived(stored, now), now);
  if (!isResumable || isMarketplaces(stored, actor.isVendor) || (stored.isVendorsChoice && !actor.isVendor))
    return undefined;
  const edit = (current: Subscription): Subscription =>
    changed(revived(current, now), undefined, isPaidUp(current, now), taking);
  return { stored, slot: undefined, changed: changeSubscription(stored, taking, edit) };
}

/** Upgrading a trial that was taken in between would charge for the same time again. */
function resumeInPlaceOf(stored: Subscription, taking: Taking): PlanOutcome | undefined {
  const { actor, now } = taking;
  const isOwnTrial = termsAt(stored, now).terms === 'trial' && !isMarketplaces(stored, actor.isVendor);
  const resumed = isOwnTrial ? resume(taking) : undefined;
  if (!resumed) return undefined;
  const ended = changeSubscription(stored, taking, (current) => cancelled(current, actor.isVendor, now));
  return { ...resumed, endedTrial: { stored, slot: undefined, changed: ended } };
}

function fallToDefault(taking: Taking): PlanOutcome {
  const { request, plans } = taking;
  const members = [...vendorMembersOf(request), ...(request.quantity === undefined ? [] : ['quantity'])];
  refuseFaults(
    'ruleViolation',
    members.map((name) => ({ name, reason: 'The default plan is the same for every account' })),
  );
  const stored = onlyOne(plans.inForce);
  return stored ? endHeldPlan(stored, undefined, request.when, taking) : { slot: undefined };
}

function baseForAddOn({ plans, now }: Taking): Subscription {
  const stored = onlyOne(plans.inForce.filter((one) => termsAt(one, now).interval));
  if (!stored) throw new Problem('conflict', { reason: 'An add-on needs a base plan that has an interval' });
  return stored;
}

function outcomeOf(id: string, taking: Taking): PlanOutcome {
  const { name, request, plans, config, actor, now } = taking;
  const [plan, held] = [own(config.plans, name), findHeld(plans, name, now)];
  if (!plan && !held) throw new Problem('resourceNotFound', { reason: unknownPlan(name, taking) });
  if (!actor.isVendor) refuseCustomersChoice(plan, request, config);

  if (held) return change(held.stored, held.slot, taking);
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
  const { stored, changed, slot } = outcome;
  const [before, after] = [
    stored && heldPlanIn(termsAt(stored, now), slot),
    changed && heldPlanIn(changed.record, slot),
  ];
  const isNewChoice = after && (after.next || !before || !isSame(copyOf(before), copyOf(after)));
  return { ...outcome, guard: !actor.isVendor && isNewChoice ? capacityGuard(slot) : undefined };
}
