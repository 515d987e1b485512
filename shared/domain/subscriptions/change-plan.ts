// What one PUT does to a plan that is held: what applies now, what waits, and what is called off.

import type { Actor, Circumstances } from '../audit/metadata.ts';
import { fieldProblem, Problem } from '../basics/problem.ts';
import type { AccountPlans } from './account.ts';
import {
  listedCopy,
  type PlanRequest,
  refuseChangedRole,
  refuseCustomersTrial,
  termsAskedBy,
  wantedCopy,
} from './choice.ts';
import { refuseQuantityUnderDeal, refuseUnfittingPrice } from './deal-rules.ts';
import { isVendorEndingTerms, partyOf } from './ending.ts';
import { changesInterval, mergeTerms, termsNotNamed } from './new-terms.ts';
import { commitmentOf, feeOf, isFall, type PlanCopy } from './plan-copy.ts';
import { type AddOnName, type HeldPlan, heldPlanIn, type Subscription, withHeldPlan } from './record.ts';
import { changeBasePlan, changePlan, pricedFromFile } from './timeline.ts';
import {
  PARTS,
  type Part,
  partsOfPlan,
  VENDORS_TERMS,
  vendorsEnds,
  type Waiting,
  withOffer,
  withOnly,
  withWaiting,
} from './waiting.ts';

/** One PUT. */
export interface Taking extends Circumstances {
  name: string;
  request: PlanRequest;
  plans: AccountPlans;
}

interface Occasion {
  /** False on a return to time that is not paid for: then there is nothing to wait out. */
  isPaidFor: boolean;
  isReturn?: boolean;
}

/** The plan that it concerns. */
interface Target extends Occasion {
  subscription: Subscription;
  addOn: AddOnName;
  held: HeldPlan;
}

/** Who chose a base plan decides about its grace, and whether it gives anything while its biller refuses it. */
export function takenBy({ isVendor }: Actor): Pick<Subscription, 'takenOn'> {
  return { takenOn: isVendor ? undefined : 'plans' };
}

/** Whether a change now would give back a commitment whose allowances may be spent. Add-ons go with the interval. */
function givesUpPaidTime({ subscription, held }: Target, wanted: PlanCopy): boolean {
  const dropped = wanted.interval ? [] : (subscription.addOns ?? []);
  return (commitmentOf(held).gt(0) && isFall(held, wanted)) || dropped.some((addOn) => feeOf(addOn).gt(0));
}

/** For another plan or quantity. */
function choiceWaits(target: Target, wanted: PlanCopy, { request, plans, actor }: Taking): boolean {
  if (!actor.isVendor) refuseCustomersTrial(wanted, target.held, plans.history);
  if (!target.isPaidFor) return false;
  const mustWait = givesUpPaidTime(target, wanted);
  if (mustWait && request.when === 'now' && !actor.isVendor)
    throw fieldProblem('forbidden', 'when', 'Only the vendor may lower a plan before its period ends');
  return request.when ? request.when === 'period-end' : mustWait;
}

function withParts(subscription: Subscription, addOn: AddOnName, parts: Partial<Waiting>, now: number): Subscription {
  const held = heldPlanIn(subscription, addOn);
  return held ? withHeldPlan(subscription, addOn, withWaiting(held, parts, now)) : subscription;
}

/** It replaces the plan that waits, and drops a waiting end. Named again, the plan that waits stays as it was copied. */
function withAnotherPlan(target: Target, taking: Taking): Subscription {
  const { name, request, config, actor, now } = taking;
  const { held } = target;
  const waitingCopy = held.waiting?.plan?.copy;
  const isWaiting = waitingCopy?.planName === name;
  const wanted = wantedCopy(
    withOffer(isWaiting ? waitingCopy : listedCopy(name, config), held.waiting),
    request,
    config,
    held.quantity,
  );
  const priced =
    isWaiting && !request.latest ? target.subscription : pricedFromFile(target.subscription, wanted, config);
  const subscription = { ...priced, ...takenBy(actor) };
  const keepsOffer = !actor.isVendor && held.waiting?.offer?.planName !== name;
  if (!choiceWaits(target, wanted, taking)) {
    const base = withOnly(held, keepsOffer ? ['offer'] : [], now);
    return changeBasePlan({ ...subscription, base }, wanted, config, now);
  }

  // In place of the vendor's end it is still the vendor's, or two requests would undo that end.
  const { plan, offer } = partsOfPlan(vendorsEnds(held).length > 0 ? 'vendor' : partyOf(actor), wanted);
  const quantity = request.quantity ?? held.waiting?.quantity;
  const parts = { plan, end: undefined, quantity, anchor: config.anchor, ...(!keepsOffer && { offer }) };
  return withParts(subscription, undefined, parts, now);
}

/** Naming the plan or the quantity in force, and nothing else, calls off what waits. */
function withWaitCalledOff(
  { subscription, addOn, held, isReturn }: Target,
  { request, config, actor, now }: Taking,
): Subscription {
  const kept: Part[] = request.quantity === undefined ? [] : [...(held.waiting?.beforeQuantity ?? [])];
  if (actor.isVendor) return withHeldPlan(subscription, addOn, withOnly(held, kept, now));
  const after = withOnly(held, [...kept, ...VENDORS_TERMS, ...(isReturn ? vendorsEnds(held) : [])], now);
  if (isVendorEndingTerms(held, config) && !isVendorEndingTerms(after, config))
    throw new Problem('forbidden', {
      reason: 'The vendor is ending these terms; take the plan again once they have ended',
    });
  return withHeldPlan(subscription, addOn, after);
}

/** Another quantity or new terms. Each leaves every other part of what waits alone. */
function withOwnPlan(target: Target, taking: Taking): Subscription {
  const { request, config, actor, now } = taking;
  const { addOn, held, isPaidFor } = target;
  if (request.latest) refuseChangedRole(held.planName, addOn, config);
  const terms = termsAskedBy(request, held, config);
  const wanted = wantedCopy(held, request, config, held.quantity);
  const isNewQuantity = request.quantity !== undefined && wanted.quantity !== held.quantity;
  if (!terms && !isNewQuantity) return withWaitCalledOff(target, taking);
  refuseUnfittingPrice(held, terms);
  if (isNewQuantity && !actor.isVendor) refuseQuantityUnderDeal(held, wanted.quantity);

  const priced = terms?.listed ? pricedFromFile(target.subscription, wanted, config) : target.subscription;
  const subscription = actor.isVendor || addOn !== undefined ? priced : { ...priced, ...takenBy(actor) };
  const isPutOff = isNewQuantity ? choiceWaits(target, wanted, taking) : request.when === 'period-end';
  const { quantity: waitingQuantity, terms: waitingTerms } = held.waiting ?? {};
  if (isPaidFor && (isPutOff || changesInterval(held, terms))) {
    const parts = { quantity: request.quantity ?? waitingQuantity, terms: mergeTerms(waitingTerms, terms) };
    return withParts(subscription, addOn, { ...parts, anchor: config.anchor }, now);
  }

  const parts = {
    // Where the plan has lost its quantity, another plan that waits keeps it.
    quantity: request.quantity ?? waitingQuantity ?? held.quantity,
    terms: termsNotNamed(held, waitingTerms, terms),
    ...(isNewQuantity && { beforeQuantity: [...PARTS] }),
  };
  return withParts(changePlan(subscription, addOn, wanted, config, now), addOn, parts, now);
}

/** Puts a subscription's base plan, or one of its add-ons, on the plan that is named. */
export function withPlanTaken(
  subscription: Subscription,
  addOn: AddOnName,
  occasion: Occasion,
  taking: Taking,
): Subscription {
  const { name, request, config, now } = taking;
  const held = heldPlanIn(subscription, addOn);
  if (held) {
    const target = { subscription, addOn, held, ...occasion };
    return held.planName === name ? withOwnPlan(target, taking) : withAnotherPlan(target, taking);
  }
  const wanted = wantedCopy(listedCopy(name, config), request, config);
  return changePlan(pricedFromFile(subscription, wanted, config), addOn, wanted, config, now);
}
