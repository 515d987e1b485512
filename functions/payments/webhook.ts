import { receiveStripeEvent } from '../../shared/api/payments.ts';
import { route } from '../../shared/http/route.ts';
import { plainSecret } from '../../shared/integrations/secrets.ts';
import { stripeSettings } from '../../shared/integrations/stripe/settings.ts';
import { checkSignature, subjectOf } from '../../shared/integrations/stripe/webhook.ts';
import { accountOfCustomer, wakePayment, wakeStripe } from '../../shared/repositories/payments/payers.ts';
import { change } from '../../shared/table/write.ts';

export const handler = route(receiveStripeEvent, async ({ table, config, raw }) => {
  stripeSettings(config);
  checkSignature(raw.body, raw.headers.get('stripe-signature'), await plainSecret('STRIPE_WEBHOOK_SECRET'), Date.now());
  const { customer, payment } = subjectOf(raw.body);
  const account = customer && (await accountOfCustomer(table, customer));
  if (account) await change(table, async (now) => [wakeStripe(account, now)]);
  if (payment) await change(table, async (now) => [wakePayment(payment, now)]);
  return { body: { received: true } as const };
});
