// What a PUT on a plan asks for, and whether its caller may ask for it.
import type { Circumstances } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import type { Amount } from '../basics/money.ts';
import { type Fault, fieldProblem, Problem, refuseFaults } from '../basics/problem.ts';
import { type Config, own, type Plan } from '../catalogue/config.ts';
import { entitlementFaults } from '../catalogue/rules.ts';
import { copyOf, type Deal, type Entitlements, type HeldPlan, type PlanCopy, takesQuantity } from './held-plan.ts';
import { copyPlan, withKinds } from './plan.ts';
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

function dealAfter(old: Deal | undefined, { price, entitlements }: PlanRequest, config: Config): Deal | undefined {
  const given = entitlements ? { ...old?.entitlements, ...withKinds(entitlements, config) } : old?.entitlements;
  const deal = {
    price: price === null ? undefined : (price ?? old?.price),
    entitlements: entitlements === null || isSame(given, {}) ? undefined : given,
  };
  return isSame(deal, {}) ? undefined : deal;
}

function requestFaults(copy: PlanCopy, request: PlanRequest, config: Config): Fault[] {
  const faults = entitlementFaults('entitlements', request.entitlements ?? {}, copy, config);
  if (request.quantity !== undefined && !takesQuantity(copy))
    faults.push({ name: 'quantity', reason: 'Only a plan with a perQuantity entitlement has a quantity' });
  if (Number(copy.deal?.price ?? 0) > 0 && !copy.interval)
    faults.push({ name: 'price', reason: 'Only a plan with an interval has a fee' });
  return faults;
}

/** Whether the request takes the plan as the file now has it, and not the copy that is held. */
export function readsFile(name: string, request: PlanRequest, held: HeldPlan | undefined): boolean {
  return held?.planName !== name || request.latest === true;
}

/** The plan as the request would have it. What the request leaves out stays, but a deal only with its own plan. */
export function wantedCopy(
  name: string,
  request: PlanRequest,
  held: HeldPlan | undefined,
  { config }: Circumstances,
): PlanCopy {
  const plan = own(config.plans, name);
  const listed = readsFile(name, request, held) ? plan && copyPlan(name, plan, config) : held && copyOf(held);
  if (!listed) throw fieldProblem('conflict', 'latest', 'The plan has left the configuration');
  const copy = { ...listed, deal: dealAfter(held?.planName === name ? held.deal : undefined, request, config) };
  refuseFaults('ruleViolation', requestFaults(copy, request, config));
  const quantity = takesQuantity(copy) ? (request.quantity ?? held?.quantity) : undefined;
  return { ...copy, quantity: quantity === 1 ? undefined : quantity };
}
