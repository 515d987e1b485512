import { endPlan } from '../../shared/api/plans.ts';
import { leavePlan } from '../../shared/domain/subscriptions/leave.ts';
import { route } from '../../shared/http/route.ts';
import { loadPlans, planWrites } from '../../shared/repositories/plans.ts';
import { change } from '../../shared/table/write.ts';

export const handler = route(endPlan, (call) =>
  change(call.table, async (now) => {
    const plans = await loadPlans(call, now);
    return planWrites(call, plans, leavePlan(call.id, call.query.when, plans, { ...call, now }), now);
  }),
);
