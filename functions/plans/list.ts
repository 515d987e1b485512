import { listPlans } from '../../shared/api/plans.ts';
import { showPlans } from '../../shared/domain/subscriptions/plan-view.ts';
import { route } from '../../shared/http/route.ts';
import { loadPastDue } from '../../shared/repositories/payments/payers.ts';
import { loadPlans } from '../../shared/repositories/plans.ts';

export const handler = route(listPlans, async (call) => {
  const now = Date.now();
  const [{ inForce }, pastDue] = await Promise.all([loadPlans(call, now), loadPastDue(call)]);
  return { body: { items: showPlans(inForce, call.config, now, pastDue) } };
});
