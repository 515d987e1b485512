import { randomUUID } from 'node:crypto';
import { createCheckout as operation } from '../../shared/api/payments.ts';
import { refuseFaults } from '../../shared/domain/basics/problem.ts';
import { takePlan } from '../../shared/domain/subscriptions/take.ts';
import { route } from '../../shared/http/route.ts';
import { askStripe } from '../../shared/integrations/stripe/connection.ts';
import { createCheckout } from '../../shared/integrations/stripe/customers.ts';
import { customerForPage } from '../../shared/integrations/stripe/payer.ts';
import { stripeSettings } from '../../shared/integrations/stripe/settings.ts';
import { currencyFor } from '../../shared/repositories/invoices/issue.ts';
import { saveCheckout } from '../../shared/repositories/payments/checkouts.ts';
import { wakeStripe } from '../../shared/repositories/payments/payers.ts';
import { loadPlans, rehearsePlan } from '../../shared/repositories/plans.ts';
import { transactOnce } from '../../shared/table/receipts.ts';

export const handler = route(operation, (call) => {
  const { account, actor } = call;
  const { returnUrl, plan, ...choice } = call.body;
  const settings = stripeSettings(call.config);
  const strays = plan === undefined ? Object.keys(choice) : [];
  refuseFaults(
    'ruleViolation',
    strays.map((name) => ({ name, reason: 'Needs a plan' })),
  );

  // Stripe is asked once, however often the table is tried.
  let page: { id: string; url: string } | undefined;
  return transactOnce(call, async (now) => {
    const plans = await loadPlans(call, now);
    if (plan !== undefined)
      await rehearsePlan(call, plans, takePlan(randomUUID(), plan, choice, plans, { ...call, now }), now);
    page ??= await askStripe(call, settings, async (connection) =>
      createCheckout(connection.stripe, {
        customer: await customerForPage(connection),
        currency: currencyFor(call, plans.summary),
        returnUrl,
        automaticTax: settings.automaticTax,
      }),
    );
    const order = plan === undefined ? undefined : { plan, ...choice, actor, planChanges: plans.summary.planChanges };
    const writes = [saveCheckout(account, { id: page.id, beganAt: now, order }), wakeStripe(account, now)];
    return { writes, result: { body: { url: page.url } } };
  });
});
