import { type Circumstances, created } from '../audit/metadata.ts';
import { refuseFaults } from '../basics/problem.ts';
import type { Terms } from '../catalogue/config.ts';
import { type ChangedSubscription, trackBilling } from './lifecycle.ts';
import { choosePlan, emptyPlan } from './plan.ts';
import type { PlanCopy } from './plan-copy.ts';
import type { Subscription, SubscriptionRequest } from './record.ts';
import {
  isRemoval,
  missingProfileFaults,
  refuseCustomerStart,
  refuseVendorOnlyChanges,
  subscriptionLabelFaults,
  type TermsHistory,
} from './rules.ts';
import { withBasePlan } from './timeline.ts';

export function startSubscription(
  id: string,
  plan: PlanCopy,
  fields: Partial<Subscription>,
  { config, actor, now }: Circumstances,
): ChangedSubscription {
  const blank: Subscription = {
    id,
    version: '1.2',
    product: config.product,
    productVersion: config.productVersion,
    customerProfileID: '',
    paymentProfileID: '',
    onboardStatus: 'success',
    pricedTypes: [],
    ...created(actor, now),
    base: emptyPlan(plan.terms),
    planAppliedAt: now,
    currency: config.currency,
    ...fields,
  };
  return {
    ...trackBilling(withBasePlan(blank, plan, config, now), config, now),
    happenings: [{ name: 'subscription.created', description: `The subscription was created on ${plan.terms} terms.` }],
  };
}

export function createSubscription(
  id: string,
  request: SubscriptionRequest & { terms: Terms },
  history: TermsHistory,
  circumstances: Circumstances,
): ChangedSubscription {
  const { config, actor } = circumstances;
  const { type: _, metadata, terms, ...fields } = request;
  if (!actor.isVendor) {
    refuseVendorOnlyChanges(request);
    refuseCustomerStart(terms, history, config);
  }

  const labels = (metadata?.labels ?? []).filter((label) => !isRemoval(label));
  const takenOn = !actor.isVendor && terms === 'paid' ? 'subscriptions' : undefined;
  const choice = choosePlan(config, terms, labels);
  const [plan, planFaults] = 'reason' in choice ? [emptyPlan(terms), [choice]] : [choice, []];
  const started = startSubscription(id, plan, { ...fields, labels, takenOn }, circumstances);
  refuseFaults('ruleViolation', [
    ...planFaults,
    ...subscriptionLabelFaults(labels),
    ...(takenOn ? missingProfileFaults({ customerProfileID: '', paymentProfileID: '', ...request }) : []),
  ]);
  return started;
}
