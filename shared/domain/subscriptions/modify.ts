import type { Circumstances, Label } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import { type Fault, refuseFaults } from '../basics/problem.ts';
import { type Config, meterKindOf, own } from '../catalogue/config.ts';
import { changeSubscription } from './change.ts';
import { givenBy, NOTHING_WAITS, type PlanCopy, takesQuantity } from './held-plan.ts';
import type { ChangedSubscription } from './lifecycle.ts';
import { choosePlan, hasUnlistedTerms } from './plan.ts';
import {
  isActive,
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
import { cancelled, changeBasePlan, pricedFromFile, revived } from './timeline.ts';
import { showSubscription } from './view.ts';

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
  if (sent.terms === undefined || sent.terms === current.terms) return labels;
  const oldPlan = labelValue(current.labels, PLAN_LABEL);
  return labels.filter(({ name, value }) => name !== PLAN_LABEL || value !== oldPlan);
}

/** A limit or a cost that is sent is the vendor's deal for this customer. */
function withSentValues(subscription: Subscription, sent: SubscriptionRequest, config: Config): Subscription {
  const { type, id, status, metadata, appLimit, namespaceLimit, costPerAppUnit, costPerNamespaceUnit, ...plain } = sent;
  let { deal } = subscription;
  for (const published of PUBLISHED_TYPES) {
    const old = own(givenBy(subscription), published.type) ?? { kind: meterKindOf(config, published.type), limit: 0 };
    const [limit = old.limit, price] = [sent[published.limit], sent[published.cost]];
    const isRepriced = price !== undefined && price !== Number(old.price ?? 0);
    if (limit === old.limit && !isRepriced) continue;
    const given = { ...old, limit, ...(isRepriced && { price, tiers: undefined }) };
    deal = { ...deal, entitlements: { ...deal?.entitlements, [published.type]: given } };
  }
  return { ...subscription, ...plain, deal };
}

/** On these routes a change of plan is now, and replaces whatever waits. */
function withPlan(current: Subscription, plan: PlanCopy, { config, now }: Circumstances): Subscription {
  const copy = { ...plan, quantity: takesQuantity(plan) ? current.quantity : undefined };
  const changed = changeBasePlan(pricedFromFile(current, copy, config), copy, config, now);
  const goesOn = current.cancelledAt === undefined && { ...NOTHING_WAITS, hasNoGrace: undefined };
  return { ...changed, ...goesOn, planAppliedAt: now, remindedAt: undefined };
}

function cancelledFrom(
  current: Subscription,
  edited: Subscription,
  { config, actor, now }: Circumstances,
): Subscription {
  // What the vendor had waiting does not make this the vendor's end, after which paid time would be lost.
  const isOwnEnd = (current.next ?? current.leavesAt) !== undefined && !hasUnlistedTerms(current, config);
  const ended = cancelled(isOwnEnd ? { ...edited, isVendorsChoice: undefined } : edited, actor.isVendor, now);
  // The end is that of the plan as it was, so that a longer period in the same request lengthens no grace.
  return { ...ended, cancelledAt: cancelled(current, actor.isVendor, now).cancelledAt };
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
    const terms = sent.terms ?? current.terms;
    const isUpgrade = current.terms === 'trial' && terms === 'paid';
    if (!actor.isVendor) {
      refuseVendorOnlyChanges(sent, current);
      if (isUpgrade) refuseCustomerStart(terms, history, config);
    }

    const labels = nextLabels(current, sent, actor.isVendor);
    const faults: Fault[] = [...valueFaults(sent, terms), ...subscriptionLabelFaults(labels)];
    let next: Subscription = { ...current, labels };

    if (terms !== current.terms || labelValue(labels, PLAN_LABEL) !== labelValue(current.labels, PLAN_LABEL)) {
      const plan = choosePlan(config, terms, labels);
      if ('reason' in plan) faults.push(plan);
      else next = { ...withPlan(current, plan, circumstances), labels };
    }
    if (terms !== current.terms) next.selfServed = !actor.isVendor || undefined;
    if (current.zuora?.refused)
      next = { ...next, zuora: { ...current.zuora, refused: undefined }, onboardStatus: 'in progress' };
    next = withSentValues(next, sent, config);

    if (sent.status === 'inactive') next = cancelledFrom(current, next, circumstances);
    else if (sent.status === 'active' || isUpgrade) next = revived(next, now);
    if (sent.status === 'active' && !isActive(next, now)) {
      faults.push({ name: 'status', reason: 'The subscription has run out; raise subscriptionPeriod to revive it' });
    }

    if (!actor.isVendor && next.selfServed && (isUpgrade || !next.isCustomersChoice)) {
      const { customerProfileID, paymentProfileID } = isUpgrade ? next : sent;
      faults.push(...missingProfileFaults({ customerProfileID, paymentProfileID }));
    }
    refuseFaults('ruleViolation', faults);
    return next;
  });
}
