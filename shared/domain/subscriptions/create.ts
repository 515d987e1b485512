import { type Circumstances, created } from '../audit/metadata.ts';
import { refuseFaults } from '../basics/problem.ts';
import type { Terms } from '../catalogue/config.ts';
import { copyOf, type PlanCopy } from './held-plan.ts';
import { type ChangedSubscription, trackBilling } from './lifecycle.ts';
import { choosePlan, emptyPlan } from './plan.ts';
import type { Subscription, SubscriptionRequest } from './record.ts';
import {
  isRemoval,
  missingProfileFaults,
  refuseCustomerStart,
  refuseVendorOnlyChanges,
  subscriptionLabelFaults,
  type TermsHistory,
} from './rules.ts';
import { monthsFor } from './timeline.ts';

export function startSubscription(
  id: string,
  plan: PlanCopy,
  fields: Partial<Subscription>,
  { config, actor, now }: Circumstances,
): ChangedSubscription {
  const record: Subscription = {
    id,
    version: '1.2',
    product: config.product,
    productVersion: config.productVersion,
    customerProfileID: '',
    paymentProfileID: '',
    onboardStatus: 'success',
    pricedTypes: [],
    ...created(actor, now),
    ...copyOf(plan),
    planAppliedAt: now,
    months: monthsFor({}, plan, config, now),
    currency: config.currency,
    ...fields,
  };
  return {
    ...trackBilling(record, config, now),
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
  const { type: _, metadata, ...fields } = request;
  if (!actor.isVendor) {
    refuseVendorOnlyChanges(request);
    refuseCustomerStart(request.terms, history, config);
  }

  const labels = (metadata?.labels ?? []).filter((label) => !isRemoval(label));
  const selfServed = (!actor.isVendor && request.terms === 'paid') || undefined;
  const choice = choosePlan(config, request.terms, labels);
  const [plan, planFaults] = 'reason' in choice ? [emptyPlan(request.terms), [choice]] : [choice, []];
  const started = startSubscription(id, plan, { ...fields, labels, selfServed }, circumstances);
  refuseFaults('ruleViolation', [
    ...planFaults,
    ...subscriptionLabelFaults(labels),
    ...(selfServed ? missingProfileFaults({ customerProfileID: '', paymentProfileID: '', ...request }) : []),
  ]);
  return started;
}
