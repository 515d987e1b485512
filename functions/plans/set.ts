import { randomUUID } from 'node:crypto';
import { setPlan } from '../../shared/api/plans.ts';
import { NOTHING_UNBILLED, previewLines } from '../../shared/domain/ledger/upcoming.ts';
import { findHeld } from '../../shared/domain/subscriptions/account.ts';
import { type PlanItem, showOutcome } from '../../shared/domain/subscriptions/plan-view.ts';
import { takePlan } from '../../shared/domain/subscriptions/take.ts';
import { checkPreconditions } from '../../shared/http/preconditions.ts';
import { route } from '../../shared/http/route.ts';
import { loadUnbilled } from '../../shared/repositories/invoices/statements.ts';
import { loadPastDue } from '../../shared/repositories/payments/payers.ts';
import { loadPlans, planWrites, rehearsePlan } from '../../shared/repositories/plans.ts';
import { transact } from '../../shared/table/write.ts';

export const handler = route(setPlan, async (call) => {
  for (;;) {
    const body = await transact(call.table, async (now) => {
      const plans = await loadPlans(call, now);
      checkPreconditions(call.preconditions, findHeld(plans, call.id, now));
      const outcome = takePlan(randomUUID(), call.id, call.body, plans, { ...call, now });
      const show = async (): Promise<PlanItem> => showOutcome(outcome, call.config, now, await loadPastDue(call));
      if (call.query.preview === 'true') {
        await rehearsePlan(call, plans, outcome, now);
        const unbilled = outcome.changed?.bills?.some(({ usage }) => usage)
          ? await loadUnbilled(call)
          : NOTHING_UNBILLED;
        return { writes: [], result: { ...(await show()), lines: previewLines(outcome, unbilled, call.config, now) } };
      }
      // Worked out first, so that no trial ends in vain.
      const writes = await planWrites(call, plans, outcome, now);
      // A transaction holds one subscription, so the trial ends in this round and the plan resumes in the next.
      const { endedTrial } = outcome;
      if (endedTrial) return { writes: await planWrites(call, plans, endedTrial, now), result: undefined };
      return { writes, result: await show() };
    });
    if (body) return { body };
  }
});
