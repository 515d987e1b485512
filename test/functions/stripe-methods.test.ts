// Which method is charged and how often, and what becomes of a customer or a key that changes.
import { expect, it, onTestFinished } from 'vitest';
import { startStripeStandIn } from '../../infra/local/stripe/stand-in.ts';
import { DAY, HOUR, MINUTE } from '../../shared/domain/basics/time.ts';
import { ok, problemOf } from '../support/api.ts';
import { startService } from '../support/service.ts';
import { callsTo, dashboard, newBuyer, ownStripeShop, RETURN, service, stripe, tell } from '../support/stripe-shop.ts';

/** With an invoice of $5 that has been tried once. */
async function billedOn(card) {
  const buyer = await newBuyer().checkOut({}, card);
  await buyer.bill(5);
  await service.settle();
  return buyer;
}

const tries = (buyer) => buyer.theirs().map(({ id }) => callsTo('invoices.pay', id).length);

it('opens a checkout where Managed Payments is on, takes its `when`, and asks for a tax id beside tax', async () => {
  await ownStripeShop({ automaticTax: true });
  const buyer = await newBuyer().checkOut({ plan: 'solo' });
  await buyer.checkOut({ plan: 'pro', when: 'period-end' });
  expect(await buyer.list('plans')).toMatchObject([{ plan: 'solo', next: { plan: 'pro' } }]);
  expect(stripe.all('checkout.session')[0].tax_id_collection).toEqual({ enabled: true });
  expect(problemOf(await buyer.asOwner('POST', '/checkout', { ...RETURN, when: 'now' }))).toEqual([9, 'when']);
});

it('keeps the debit that a checkout with iDEAL leaves, and takes the plan', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'solo' }, 'ideal');
  stripe.settleDebit(buyer.theirs()[0].id);
  await tell();
  expect([await buyer.plans(), await buyer.states()]).toEqual([['solo active'], ['paid']]);
});

it('takes a 400 with no code for a failed payment', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'solo' }, 'blocked');
  expect([await buyer.plans(), await buyer.told('payment.blocked')]).toEqual([['solo past-due'], []]);
  await service.advance(DAY);
  expect(await buyer.plans()).toEqual(['free active']);
});

it('charges a lost card once, whatever is billed later, until the bank has renewed it', async () => {
  await ownStripeShop();
  const buyer = await billedOn('lost');
  await buyer.bill(7);
  for (const _ of [1, 2]) await service.advance(3 * DAY);
  expect(tries(buyer)).toEqual([1, 0]);
  stripe.renewCards(buyer.customer());
  await tell();
  expect(await buyer.states()).toEqual(['paid', 'paid']);
});

it('tries a card eight times at most, and a debit three times, only for want of funds', async () => {
  await ownStripeShop({ pastDueDays: 60 });
  const buyers = [await billedOn('declines'), await billedOn('processing'), await billedOn('sepa')];
  const reasons = new Map([
    [buyers[1].customer(), 'insufficient_funds'],
    [buyers[2].customer(), 'account_closed'],
  ]);
  for (let step = 0; step < 9; step++) {
    for (const { customer, status } of stripe.all('payment_intent'))
      if (status === 'processing') stripe.settleDebit(stripe.invoices(customer)[0].id, reasons.get(customer));
    await tell();
    await service.advance(3 * DAY);
  }
  expect(buyers.flatMap(tries)).toEqual([8, 3, 1]);
});

it.each(['needs-authentication', 'needs-mandate'])('gives a card that %s a link that works', async (card) => {
  await ownStripeShop();
  const buyer = await billedOn(card);
  const [{ description, paymentUrl }] = await buyer.events('invoice.payment.failed');
  expect([description, (await fetch(paymentUrl)).status]).toEqual([expect.stringContaining('confirm'), 200]);
  await service.advance(45 * DAY);
  const refusal = ok(await buyer.buy('solo'), 402);
  expect([refusal.reason, tries(buyer)]).toEqual([expect.stringContaining('confirm'), [1]]);
  await fetch(refusal.paymentUrl, { method: 'POST', body: 'action=pay' });
  await tell();
  ok(await buyer.buy('solo'));
});

it('charges another saved card where the default is gone', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'solo' });
  await dashboard().paymentMethods.attach('pm_card_visa', { customer: buyer.customer() });
  await dashboard().paymentMethods.detach(buyer.customers()[0].invoice_settings.default_payment_method);
  await service.advance(30 * DAY);
  expect(buyer.atStripe()).toEqual(['3000 paid ×1', '3000 paid ×1']);
});

it('replaces a customer that was deleted, once there is need, and moves the open invoices', async () => {
  await ownStripeShop();
  const [owing, unheard, idle] = [await billedOn('declines'), await billedOn('succeeds'), await billedOn('succeeds')];
  const first = owing.customer();
  for (const buyer of [owing, idle]) await dashboard().customers.del(buyer.customer());
  await tell();
  expect([stripe.invoices(first)[0].status, owing.atStripe(), idle.customers()]).toEqual(['void', ['500 open ×0'], []]);
  expect(await owing.list('invoices')).toMatchObject([
    { state: 'open', paymentUrl: owing.theirs()[0].hosted_invoice_url },
  ]);
  await owing.checkOut();
  expect([await owing.books(), owing.money()]).toEqual([{ paid: 5 }, 500]);

  await dashboard().customers.del(unheard.customer());
  await unheard.checkOut({ plan: 'solo' });
  expect(unheard.atStripe()).toEqual(['3000 paid ×1']);
});

it('refuses a key of the other mode over the same table, before it asks Stripe anything', async () => {
  const config = await ownStripeShop();
  await newBuyer().checkOut();
  const other = await startStripeStandIn();
  const live = await startService({
    config: { ...config, stripe: { baseUrl: other.url } },
    tableName: service.tableName,
    now: service.now(),
    environment: { ...other.environment, STRIPE_SECRET_KEY: 'rk_live_standin' },
  });
  onTestFinished(() => Promise.all([live.stop(), other.close()]));
  const account = live.account();
  const { reason } = ok(await account.call('POST', '/checkout', { body: RETURN }), 503);
  expect(reason).toMatch(/for live mode.* in test mode/);
  expect([await account.eventNames(), live.log.join('')]).toEqual([
    ['payment.blocked'],
    expect.stringContaining('StripeRefusals'),
  ]);
});

it('collects at its pace when everybody is billed at once, and lets a checkout go first', async () => {
  await ownStripeShop({ accountsPerMinute: 2 });
  const buyers = Array.from({ length: 5 }, newBuyer);
  for (const buyer of buyers) await buyer.bill(5);
  await service.settle();
  const customer = await newBuyer().checkOut({ plan: 'solo' });
  expect(customer.atStripe()).toEqual(['3000 paid ×1']);

  const sent = [];
  for (const pause of [0, MINUTE, MINUTE, HOUR]) {
    await service.advance(pause);
    sent.push(buyers.flatMap((buyer) => buyer.theirs()).length);
  }
  expect(sent).toEqual([2, 4, 5, 5]);
});
