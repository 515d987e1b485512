import type { Label } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import { unknownName } from '../basics/names.ts';
import type { Fault } from '../basics/problem.ts';
import { type Config, meterKindOf, own, type Plan, type Terms } from '../catalogue/config.ts';
import { withTerms } from './new-terms.ts';
import { copyOf, type Entitlements, type PlanCopy } from './plan-copy.ts';
import { labelValue, PLAN_LABEL } from './record.ts';

/** A plan that gives nothing and never ends. */
export function emptyPlan(terms: Terms): PlanCopy {
  return { planName: '', terms, subscriptionPeriod: -1, gracePeriod: -1, reminderBeforePeriod: -1, entitlements: {} };
}

/** With each type's kind, so that no later edit of it can change what a price means. */
export function withKinds(entitlements: Entitlements, config: Config): Entitlements {
  return Object.fromEntries(
    Object.entries(entitlements).map(([type, terms]) => [type, { ...terms, kind: meterKindOf(config, type) }]),
  );
}

export function copyPlan(planName: string, plan: Plan, config: Config): PlanCopy {
  const interval = plan.addOn ? 'month' : plan.interval;
  return copyOf({ ...plan, planName, interval, entitlements: withKinds(plan.entitlements, config) });
}

/** Whether `latest` would change it. */
export function isOutdated(held: PlanCopy, config: Config): boolean {
  // The first release's copies name no kinds.
  const listedPart = (copy: PlanCopy): object => ({
    ...copyOf({ ...copy, quantity: undefined, deal: undefined }),
    entitlements: Object.fromEntries(
      Object.entries(copy.entitlements).map(([type, { kind, ...given }]) => [type, given]),
    ),
  });
  const plan = own(config.plans, held.planName);
  return (
    !plan || !isSame(listedPart(held), listedPart(withTerms(held, { listed: copyPlan(held.planName, plan, config) })))
  );
}

/** Whether it has a deal or an old copy of its plan, which customers could not choose for themselves. */
export function hasUnlistedTerms(held: PlanCopy, config: Config): boolean {
  return held.deal !== undefined || isOutdated(held, config);
}

function isBasePlan(plan: Plan | undefined, terms: Terms): plan is Plan {
  return plan?.terms === terms && !plan.addOn && !plan.default;
}

/** The base plan of that name and those terms. */
export function findPlan(config: Config, name: string | undefined, terms: Terms): PlanCopy | undefined {
  const plan = name === undefined ? undefined : own(config.plans, name);
  return name !== undefined && isBasePlan(plan, terms) ? copyPlan(name, plan, config) : undefined;
}

/** The plan that the label names, or else the one named like the terms. */
export function choosePlan(config: Config, terms: Terms, labels: readonly Label[]): PlanCopy | Fault {
  const named = labelValue(labels, PLAN_LABEL);
  const plan = findPlan(config, named ?? terms, terms);
  if (plan) return plan;
  const known = Object.keys(config.plans).filter((name) => isBasePlan(config.plans[name], terms));
  return named === undefined
    ? { name: 'terms', reason: `No plan is named "${terms}"; name one with the label ${PLAN_LABEL}` }
    : { name: 'metadata.labels', reason: `${PLAN_LABEL}: ${unknownName(`base plan on ${terms} terms`, named, known)}` };
}
