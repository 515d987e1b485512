import { getPriceList } from '../../shared/api/plans.ts';
import { DEFAULT_CURRENCY } from '../../shared/domain/basics/money.ts';
import { visiblePlans } from '../../shared/domain/subscriptions/plan-view.ts';
import { route } from '../../shared/http/route.ts';

export const handler = route(getPriceList, async (call) => {
  const { currency = DEFAULT_CURRENCY, entitlementTypes } = call.config;
  const items = visiblePlans(call).map(([plan, { zuoraRatePlanId, ...listed }]) => ({
    plan,
    ...listed,
    zuoraRatePlanId: call.actor.isVendor ? zuoraRatePlanId : undefined,
  }));
  return { body: { items, currency, entitlementTypes } };
});
