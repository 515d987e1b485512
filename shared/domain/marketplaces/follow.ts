import type { Circumstances } from '../audit/metadata.ts';
import { earliest, hasPassed } from '../basics/time.ts';
import type { Config } from '../catalogue/config.ts';
import { changeSubscription } from '../subscriptions/change.ts';
import { startSubscription } from '../subscriptions/create.ts';
import type { ChangedSubscription } from '../subscriptions/lifecycle.ts';
import { emptyPlan, findPlan } from '../subscriptions/plan.ts';
import type { PlanCopy } from '../subscriptions/plan-copy.ts';
import type { Cloud, End, Purchase, Subscription } from '../subscriptions/record.ts';
import { isActive } from '../subscriptions/schedule.ts';
import { changeBasePlan, pricedFromFile, withPlanLabel } from '../subscriptions/timeline.ts';
import { contractItems, itemExpiry, type MarketplaceRecord, tierOf } from './record.ts';

/** The subscription that a record asks for in one account. */
export interface Wanted {
  marketplace: Cloud;
  plan: PlanCopy;
  purchase: Purchase;
}

function isInForce({ subscriptionStatus, endDate }: MarketplaceRecord, now: number): boolean {
  return (
    (subscriptionStatus === 'subscribed' || subscriptionStatus === 'unsubscribe-pending') &&
    !hasPassed(endDate ?? undefined, now)
  );
}

/** A contract's tier stands in where `planId` names no plan. */
function planIdOf(record: MarketplaceRecord, config: Config, now: number): string | undefined {
  const { planId, contract, entitlements, cloudProvider } = record;
  if (!contract || findPlan(config, planId, 'paid')) return planId;
  return tierOf(entitlements?.items ?? [], cloudProvider, config, now) ?? planId;
}

/** When time alone will next change the plan that a record asks for. */
export function nextPlanChange(record: MarketplaceRecord, config: Config, now: number): number | undefined {
  const present = planIdOf(record, config, now);
  const expiries = (record.entitlements?.items ?? []).flatMap((item) => itemExpiry(item) ?? []);
  return earliest(expiries.filter((at) => at > now && planIdOf(record, config, at) !== present));
}

function planOf({ planId, contract }: Purchase, config: Config): PlanCopy {
  return (
    findPlan(config, planId, 'paid') ?? findPlan(config, contract ? undefined : 'paid', 'paid') ?? emptyPlan('paid')
  );
}

export function wantedBy(
  record: MarketplaceRecord,
  account: string,
  billing: Pick<Purchase, 'meteredByAws' | 'freeTrial'>,
  config: Config,
  now: number,
): Wanted | undefined {
  const { subscriptionId, cloudProvider, accounts = [], endDate, contract } = record;
  if (!cloudProvider || !accounts.includes(account) || !isInForce(record, now)) return undefined;
  const items = accounts[0] === account ? contractItems(record, config) : [];
  const planId = planIdOf(record, config, now);
  const purchase = { recordId: subscriptionId, planId, contract, endsAt: endDate ?? undefined, ...billing, items };
  return { marketplace: cloudProvider, plan: planOf(purchase, config), purchase };
}

/** The record alone says when it ends. */
function openEnded<T extends PlanCopy>(plan: T): T {
  return { ...plan, subscriptionPeriod: -1 };
}

export function startPurchased(
  id: string,
  { plan, ...fields }: Wanted,
  circumstances: Circumstances,
): ChangedSubscription {
  return startSubscription(id, openEnded(plan), { ...fields, labels: withPlanLabel([], plan) }, circumstances);
}

/** Makes a subscription what its record asks for, or ends it. Undefined if it is so already. */
export function followRecord(
  stored: Subscription,
  wanted: Wanted | undefined,
  circumstances: Circumstances,
): ChangedSubscription | undefined {
  const { config, now } = circumstances;
  return changeSubscription(stored, circumstances, (current) => {
    const end: End = { at: now, by: 'vendor', hasGrace: true, unusedTime: 'fee kept' };
    if (!wanted) return isActive(current, now) ? { ...current, end } : current;
    const { plan, ...fields } = wanted;
    // What the vendor has adjusted stays until the record itself asks for another plan.
    const asksAnew =
      current.purchase?.planId !== wanted.purchase.planId || current.purchase?.contract !== wanted.purchase.contract;
    const isNewPlan = current.base.terms !== 'paid' || (asksAnew && current.base.planName !== plan.planName);
    const planned = isNewPlan ? changeBasePlan(pricedFromFile(current, plan, config), plan, config, now) : current;
    return { ...planned, ...fields, base: openEnded(planned.base), end: undefined };
  });
}
