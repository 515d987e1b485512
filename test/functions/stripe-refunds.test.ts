// Money that goes back: refunds from here and from Stripe's Dashboard, and disputes.
import { expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok } from '../support/api.ts';
import { directoryOn } from '../support/directory.ts';
import { newBuyer, ownStripeShop, service, stripe, tell } from '../support/stripe-shop.ts';

const invoiceOf = async (buyer, number) => (await buyer.list('invoices'))[number - 1];
const payouts = async (buyer) =>
  (await buyer.list('invoices')).flatMap(({ refundOf, total, payout }) => (refundOf ? [`${total} ${payout}`] : []));

async function refund(buyer, amount) {
  await buyer.refund(await invoiceOf(buyer, 1), amount);
  await service.settle();
}

it('pays each refund out with its share of the tax, and all of them come to the payment', async () => {
  await ownStripeShop({ automaticTax: true });
  const buyer = await newBuyer().checkOut({ plan: 'pro' });
  for (const amount of [30.04, 30.04, undefined]) await refund(buyer, amount);
  await tell();
  expect(stripe.all('refund').map(({ amount }) => amount)).toEqual([3304, 3305, 3291]);
  expect(await payouts(buyer)).toEqual(['-30.04 stripe', '-30.04 stripe', '-29.92 stripe']);
  expect([await buyer.books(), await buyer.plans()]).toEqual([{ paid: 90, refunded: 90 }, ['pro active']]);
});

it('leaves to the vendor what Stripe did not collect', async () => {
  await ownStripeShop();
  const [byTransfer, tiny] = [newBuyer(), await newBuyer().checkOut()];
  ok(await byTransfer.mark(await byTransfer.bill(50), 'paid'), 204);
  await tiny.bill(0.3);
  await service.settle();
  for (const buyer of [byTransfer, tiny]) await refund(buyer, 0.2);
  expect([await payouts(byTransfer), await payouts(tiny), stripe.all('refund')]).toEqual([
    ['-0.20 vendor'],
    ['-0.20 vendor'],
    [],
  ]);
});

it('carries as credit a refund that Stripe refuses, or that fails weeks later with no event', async () => {
  await ownStripeShop();
  const [refused, bounced] = [await newBuyer().checkOut({ plan: 'pro' }), await newBuyer().checkOut({ plan: 'pro' })];
  stripe.dispute(refused.theirs()[0].id, 'needs_response');
  for (const buyer of [refused, bounced]) await refund(buyer, 40);
  await service.advance(20 * DAY);
  stripe.failRefund(stripe.all('refund')[0].id);
  await service.advance(DAY);
  for (const buyer of [refused, bounced]) {
    expect([await payouts(buyer), await buyer.books()]).toEqual([['-40.00 failed'], { paid: 90, credit: 40 }]);
    expect(await buyer.told('payment.blocked')).toEqual([expect.stringContaining('carried as credit')]);
  }
  expect((await directoryOn(service).summary()).months).toMatchObject([{ invoiced: '100.00', paid: '180.00' }]);

  // The money goes back after all, so the credit must not stay beside it.
  stripe.dispute(refused.theirs()[0].id, 'lost');
  stripe.refund(bounced.theirs()[0].id);
  await tell();
  for (const buyer of [refused, bounced])
    expect([await buyer.books(), buyer.money()]).toEqual([{ paid: 90, refunded: 90 }, 0]);
});

it('gives no credit as well for a fee that was refunded in the Dashboard', async () => {
  await ownStripeShop({ automaticTax: true });
  const buyer = await newBuyer().checkOut({ plan: 'pro' });
  await service.advance(DAY);
  await fetch((await invoiceOf(buyer, 1)).paymentUrl, { method: 'POST', body: 'action=refund' });
  await tell([...stripe.events.held, ...stripe.events.take()]);
  ok(await buyer.call('DELETE', '/plans/pro?when=now'), 204);
  await service.advance(DAY);
  expect([await payouts(buyer), await buyer.books()]).toEqual([['-90.00 stripe'], { paid: 90, refunded: 90 }]);
});

it('takes back a pack that is refunded or whose dispute is lost, also with no event', async () => {
  await ownStripeShop();
  const buyers = [await newBuyer().checkOut(), await newBuyer().checkOut(), await newBuyer().checkOut()];
  const [refunded, lost, won] = buyers;
  await lost.bill(-1);
  for (const buyer of buyers)
    ok(await buyer.call('POST', '/grants', { body: { entitlementType: 'calls', quantity: 5000, price: 40 } }), 201);
  await service.settle();
  stripe.refund(refunded.theirs()[0].id);
  for (const buyer of [lost, won]) stripe.dispute(buyer.theirs()[0].id, 'needs_response');
  await service.advance(60 * DAY);
  stripe.dispute(won.theirs()[0].id, 'won');
  await fetch(lost.theirs()[0].hosted_invoice_url, { method: 'POST', body: 'action=dispute' });
  await service.advance(DAY);
  const after = async (buyer) => [
    await payouts(buyer),
    (await buyer.access('calls')).remaining,
    (await buyer.events('invoice.disputed')).length,
  ];
  expect(await Promise.all(buyers.map(after))).toEqual([
    [['-40.00 stripe'], 100, 0],
    [['-39.00 stripe'], 100, 1],
    [[], 5100, 1],
  ]);
});

it('undoes only the upgrade whose dispute is lost', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'solo' });
  ok(await buyer.buy('pro'));
  await service.advance(10 * DAY);
  stripe.dispute(buyer.theirs()[1].id, 'lost');
  await tell();
  expect([await buyer.plans(), await buyer.books()]).toEqual([['solo active'], { paid: 90, refunded: 60 }]);
});

it('pays nothing back twice where the Dashboard was first, and unheard', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'pro' });
  stripe.refund(buyer.theirs()[0].id, 6000);
  await refund(buyer, 50);
  await tell();
  expect([await buyer.books(), buyer.money()]).toEqual([{ paid: 90, refunded: 90 }, 0]);
});

it('records no refund from before it began to read them', async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'pro' });
  service.passTime(-DAY);
  stripe.refund(buyer.theirs()[0].id, 1000);
  service.passTime(DAY);
  stripe.refund(buyer.theirs()[0].id, 2000);
  await tell();
  expect(await payouts(buyer)).toEqual(['-20.00 stripe']);
});

it('sends whole hundredths in a currency with three places', async () => {
  await ownStripeShop({}, { currency: 'KWD' });
  const buyer = await newBuyer().checkOut();
  await buyer.bill('12.346');
  await service.settle();
  for (const amount of ['0.004', '5.123', undefined]) await refund(buyer, amount);
  expect([buyer.atStripe(), stripe.all('refund').map(({ amount }) => amount)]).toEqual([
    ['12350 paid ×1'],
    [5130, 7220],
  ]);
  expect(await buyer.books()).toEqual({ paid: 12.346, refunded: 12.346 });
});
