// What a PUT on a plan asks for, and whether its caller may ask for it.

import type { Amount } from '../basics/money.ts';
import { type Fault, fieldProblem, Problem, refuseFaults } from '../basics/problem.ts';
import { type Config, own, type Plan } from '../catalogue/config.ts';
import { entitlementFaults } from '../catalogue/rules.ts';
import { type NewTerms, withTerms } from './new-terms.ts';
import { copyPlan, withKinds } from './plan.ts';
import { type Entitlements, type PlanCopy, takesQuantity, withQuantity } from './plan-copy.ts';
import type { AddOnName, HeldPlan } from './record.ts';
import type { TermsHistory } from './rules.ts';

export type When = 'now' | 'period-end';

export interface PlanRequest {
  quantity?: number;
  when?: When;
  /** `null` drops that part of the deal. */
  price?: Amount | null;
  entitlements?: Entitlements | null;
  latest?: boolean;
}

export function vendorMembersOf({ price, entitlements, latest }: PlanRequest): string[] {
  return Object.entries({ price, entitlements, latest: latest || undefined }).flatMap(([name, value]) =>
    value === undefined ? [] : [name],
  );
}

export function refuseCustomersChoice(plan: Plan | undefined, request: PlanRequest, config: Config): void {
  const faults = vendorMembersOf(request).map((name) => ({ name, reason: 'Only the vendor may send this' }));
  refuseFaults('forbidden', faults);
  if (plan?.default || (config.selfService && plan?.selfService)) return;
  throw new Problem('forbidden', { reason: 'Only the vendor may put an account on this plan' });
}

/** Customers get one trial ever, of quantity 1, and can change it only to paid terms. */
export function refuseCustomersTrial(wanted: PlanCopy, held: HeldPlan | undefined, history: TermsHistory): void {
  if (wanted.terms !== 'trial') return;
  if (history.trial) throw new Problem('conflict', { reason: 'This account has had its trial already' });
  if (held) throw new Problem('forbidden', { reason: 'Only the vendor may go from paid terms to a trial' });
  if (wanted.quantity) throw fieldProblem('conflict', 'quantity', "A customer's trial has a quantity of 1");
}

export function listedCopy(name: string, config: Config): PlanCopy {
  const plan = own(config.plans, name);
  if (!plan) throw fieldProblem('conflict', 'latest', 'The plan has left the configuration');
  return copyPlan(name, plan, config);
}

/** A base plan that is held cannot become an add-on or the default plan, nor the other way round. */
export function refuseChangedRole(name: string, addOn: AddOnName, config: Config): void {
  const plan = own(config.plans, name);
  if (plan && (plan.default || Boolean(plan.addOn) !== (addOn !== undefined)))
    throw fieldProblem('conflict', 'latest', 'The configuration has another kind of plan by this name now');
}

/** Undefined if the request names none. */
export function termsAskedBy(request: PlanRequest, held: HeldPlan, config: Config): NewTerms | undefined {
  if (vendorMembersOf(request).length === 0) return undefined;
  const { price, entitlements, latest } = request;
  const dealt = Object.keys({ ...held.deal?.entitlements, ...held.waiting?.terms?.entitlements });
  return {
    listed: latest ? listedCopy(held.planName, config) : undefined,
    price,
    entitlements:
      entitlements === null
        ? Object.fromEntries(dealt.map((type) => [type, null]))
        : withKinds(entitlements ?? {}, config),
  };
}

function requestFaults(copy: PlanCopy, request: PlanRequest, config: Config): Fault[] {
  const faults = entitlementFaults('entitlements', request.entitlements ?? {}, copy, config);
  if (request.quantity !== undefined && !takesQuantity(copy))
    faults.push({ name: 'quantity', reason: 'Only a plan with a perQuantity entitlement has a quantity' });
  if (Number(copy.deal?.price ?? 0) > 0 && !copy.interval)
    faults.push({ name: 'price', reason: 'Only a plan with an interval has a fee' });
  return faults;
}

/** The plan as the request would have it. What the request leaves out stays, and so does a quantity that is held. */
export function wantedCopy(from: HeldPlan, request: PlanRequest, config: Config, heldQuantity?: number): PlanCopy {
  const copy = withTerms(from, termsAskedBy(request, from, config));
  refuseFaults('ruleViolation', requestFaults(copy, request, config));
  return withQuantity(copy, request.quantity ?? heldQuantity);
}
