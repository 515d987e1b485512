import { randomUUID } from 'node:crypto';
import { setPlan } from '../../shared/api/plans.ts';
import type { Line } from '../../shared/domain/ledger/lines.ts';
import { projectedLines } from '../../shared/domain/ledger/upcoming.ts';
import type { PlanOutcome } from '../../shared/domain/subscriptions/account.ts';
import { findHeld } from '../../shared/domain/subscriptions/account.ts';
import { catchUp } from '../../shared/domain/subscriptions/lifecycle.ts';
import { type PlanItem, showOutcome } from '../../shared/domain/subscriptions/plan-view.ts';
import { takePlan } from '../../shared/domain/subscriptions/take.ts';
import { checkPreconditions } from '../../shared/http/preconditions.ts';
import { route } from '../../shared/http/route.ts';
import type { AccountContext } from '../../shared/repositories/context.ts';
import { loadUnbilled } from '../../shared/repositories/invoices/statements.ts';
import { loadPastDue } from '../../shared/repositories/payments/payers.ts';
import { loadPlans, planWrites, rehearsePlan } from '../../shared/repositories/plans.ts';
import { transact } from '../../shared/table/write.ts';

async function previewLines(context: AccountContext, { stored, changed }: PlanOutcome, now: number): Promise<Line[]> {
  // Bills that were due already are no part of the change.
  const overdue = stored ? catchUp(stored, context.config, now).bills.length : 0;
  const bill = changed?.bills?.[overdue];
  const unbilled = bill?.usage ? await loadUnbilled(context) : { meters: [], statements: [] };
  return bill ? projectedLines({ ...bill, biller: 'invoice' }, unbilled, context.config) : [];
}

export const handler = route(setPlan, async (call) => {
  for (;;) {
    const body = await transact(call.table, async (now) => {
      const plans = await loadPlans(call, now);
      checkPreconditions(call.preconditions, findHeld(plans, call.id, now));
      const outcome = takePlan(randomUUID(), call.id, call.body, plans, { ...call, now });
      const show = async (): Promise<PlanItem> => showOutcome(outcome, call.config, now, await loadPastDue(call));
      if (call.query.preview === 'true') {
        await rehearsePlan(call, plans, outcome, now);
        return { writes: [], result: { ...(await show()), lines: await previewLines(call, outcome, now) } };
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
