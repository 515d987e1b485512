import type { Circumstances, Label } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import { type Fault, refuseFaults } from '../basics/problem.ts';
import { type Config, meterKindOf, own } from '../catalogue/config.ts';
import { changeSubscription } from './change.ts';
import { cancelled, endAskedBy, partyOf, revived } from './ending.ts';
import type { ChangedSubscription } from './lifecycle.ts';
import { termsNotNamed, withTerms } from './new-terms.ts';
import { choosePlan } from './plan.ts';
import { type Entitlements, givenBy, type PlanCopy, withQuantity } from './plan-copy.ts';
import {
  type HeldPlan,
  labelValue,
  PLAN_LABEL,
  PUBLISHED_TYPES,
  type Subscription,
  type SubscriptionRequest,
} from './record.ts';
import {
  isRemoval,
  isReserved,
  missingProfileFaults,
  refuseCustomerStart,
  refuseVendorOnlyChanges,
  subscriptionLabelFaults,
  type TermsHistory,
  valueFaults,
} from './rules.ts';
import { endsAt, isActive } from './schedule.ts';
import { changeBasePlan, pricedFromFile } from './timeline.ts';
import { showSubscription } from './view.ts';
import { VENDORS_TERMS, withOnly, withWaiting } from './waiting.ts';

/** Lets GET, edit, PUT work: what comes back unchanged counts as not sent. */
function withoutShownValues(request: SubscriptionRequest, current: Subscription, now: number): SubscriptionRequest {
  const shown = new Map<string, unknown>(Object.entries(showSubscription(current, now)));
  return Object.fromEntries(
    Object.entries(request).filter(
      ([name, value]) => name === 'metadata' || name === 'id' || value !== shown.get(name),
    ),
  );
}

/** Tagging never changes the plan: reserved labels that are left out stay, unless the vendor edits what was shown. */
function nextLabels(current: Subscription, sent: SubscriptionRequest, isVendor: boolean): Label[] {
  const given = sent.metadata?.labels;
  if (!given) return withoutOldPlan(current.labels, current, sent);
  const isLeftOut = (held: Label): boolean => !given.some(({ name }) => name === held.name);
  const replacesAll = isVendor && sent.id !== undefined;
  const kept = replacesAll ? [] : current.labels.filter((held) => isReserved(held) && isLeftOut(held));
  const asked = given.filter((label) => !(isVendor && isRemoval(label)));
  const isAsBefore = isSame(
    asked,
    current.labels.filter((held) => !kept.includes(held)),
  );
  return withoutOldPlan(isAsBefore ? current.labels : [...asked, ...kept], current, sent);
}

function withoutOldPlan(labels: Label[], current: Subscription, sent: SubscriptionRequest): Label[] {
  if (sent.terms === undefined || sent.terms === current.base.terms) return labels;
  const oldPlan = labelValue(current.labels, PLAN_LABEL);
  return labels.filter(({ name, value }) => name !== PLAN_LABEL || value !== oldPlan);
}

/** A limit or a cost that is sent is the vendor's deal for this customer. */
function dealtBy(sent: SubscriptionRequest, base: HeldPlan, config: Config): Entitlements {
  const dealt = PUBLISHED_TYPES.flatMap((published) => {
    const old = own(givenBy(base), published.type) ?? { kind: meterKindOf(config, published.type), limit: 0 };
    const [limit = old.limit, price] = [sent[published.limit], sent[published.cost]];
    const isRepriced = price !== undefined && price !== Number(old.price ?? 0);
    if (limit === old.limit && !isRepriced) return [];
    return [[published.type, { ...old, limit, ...(isRepriced && { price, tiers: undefined }) }]];
  });
  return Object.fromEntries(dealt);
}

function withSentValues(
  subscription: Subscription,
  sent: SubscriptionRequest,
  { config, now }: Circumstances,
): Subscription {
  const { base: old } = subscription;
  const { type, id, status, terms, metadata, appLimit, namespaceLimit, costPerAppUnit, costPerNamespaceUnit, ...rest } =
    sent;
  const {
    subscriptionPeriod = old.subscriptionPeriod,
    gracePeriod = old.gracePeriod,
    reminderBeforePeriod = old.reminderBeforePeriod,
    ...plain
  } = rest;
  const named = { entitlements: dealtBy(sent, old, config) };
  const base = { ...old, subscriptionPeriod, gracePeriod, reminderBeforePeriod, deal: withTerms(old, named).deal };
  return {
    ...subscription,
    ...plain,
    base: withWaiting(base, { terms: termsNotNamed(old, old.waiting?.terms, named) }, now),
  };
}

/** On these routes a change of plan is now, and replaces whatever waits. */
function withPlan(current: Subscription, plan: PlanCopy, { config, now }: Circumstances): Subscription {
  const copy = withQuantity(plan, current.base.quantity);
  const priced = pricedFromFile({ ...current, base: { ...current.base, waiting: undefined } }, copy, config);
  return { ...changeBasePlan(priced, copy, config, now), planAppliedAt: now, remindedAt: undefined };
}

/** It credits nothing. A customer owes the month's minimum too, or an hour on the plan would buy its unit prices. */
function cancelledFrom(current: Subscription, edited: Subscription, circumstances: Circumstances): Subscription {
  const { actor, now } = circumstances;
  const unusedTime = actor.isVendor ? 'fee kept' : 'fee and minimum kept';
  const { end, ...ended } = cancelled(edited, { ...endAskedBy(edited, partyOf(actor)), unusedTime }, circumstances);
  // The end is that of the plan as it was, so that a longer period in the same request lengthens no grace.
  return { ...ended, end: end && { ...end, at: Math.min(now, endsAt(current) ?? now) } };
}

export function modifySubscription(
  stored: Subscription,
  request: SubscriptionRequest,
  history: TermsHistory,
  circumstances: Circumstances,
): ChangedSubscription | undefined {
  const { config, actor, now } = circumstances;
  return changeSubscription(stored, circumstances, (current) => {
    const sent = actor.isVendor && request.id === undefined ? request : withoutShownValues(request, current, now);
    const terms = sent.terms ?? current.base.terms;
    const isUpgrade = current.base.terms === 'trial' && terms === 'paid';
    if (!actor.isVendor) {
      refuseVendorOnlyChanges(sent, current);
      if (isUpgrade) refuseCustomerStart(terms, history, config);
    }

    const labels = nextLabels(current, sent, actor.isVendor);
    const faults: Fault[] = [...valueFaults(sent, terms), ...subscriptionLabelFaults(labels)];
    let next: Subscription = { ...current, labels };

    if (terms !== current.base.terms || labelValue(labels, PLAN_LABEL) !== labelValue(current.labels, PLAN_LABEL)) {
      const plan = choosePlan(config, terms, labels);
      if ('reason' in plan) faults.push(plan);
      else next = { ...withPlan(current, plan, circumstances), labels };
    }
    if (terms !== current.base.terms) next.takenOn = actor.isVendor ? undefined : (current.takenOn ?? 'subscriptions');
    if (current.zuora?.refused)
      next = { ...next, zuora: { ...current.zuora, refused: undefined }, onboardStatus: 'in progress' };
    next = withSentValues(next, sent, circumstances);

    if (sent.status === 'inactive') next = cancelledFrom(current, next, circumstances);
    else if (sent.status === 'active' || isUpgrade)
      next = revived(next.end ? { ...next, base: withOnly(next.base, VENDORS_TERMS, now) } : next, now);
    if (sent.status === 'active' && !isActive(next, now)) {
      faults.push({ name: 'status', reason: 'The subscription has run out; raise subscriptionPeriod to revive it' });
    }

    if (!actor.isVendor && (isUpgrade || next.takenOn === 'subscriptions')) {
      const { customerProfileID, paymentProfileID } = isUpgrade ? next : sent;
      faults.push(...missingProfileFaults({ customerProfileID, paymentProfileID }));
    }
    refuseFaults('ruleViolation', faults);
    return next;
  });
}
