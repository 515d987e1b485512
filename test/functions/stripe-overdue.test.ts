// An unpaid invoice takes back only what it bought, and nobody is asked to pay for that. The rules' edges are in
// domain/take-back.test.ts.
import { expect, it } from 'vitest';
import { DAY, HOUR } from '../../shared/domain/basics/time.ts';
import { ok } from '../support/api.ts';
import { callsTo, newBuyer, ownStripeShop, service, stripe, tell } from '../support/stripe-shop.ts';

/** It has paid for its plan, and its card fails from now on. */
async function failingOn(plan, card = 'declines') {
  const buyer = await newBuyer().checkOut({ plan });
  stripe.setCard(buyer.customer(), card);
  return buyer;
}

async function upgradeUnpaid() {
  const buyer = await failingOn('solo');
  ok(await buyer.buy('pro'));
  await service.settle();
  return buyer;
}

const goBack = async (buyer) => ok(await buyer.call('PUT', '/plans/solo', { body: { when: 'now' } }));

it('ends an add-on that is declined, and not the year that is paid', async () => {
  await ownStripeShop();
  const buyer = await failingOn('year');
  ok(await buyer.buy('boost'));
  await service.settle();
  await service.advance(14 * DAY);
  expect([await buyer.plans(), await buyer.books()]).toEqual([['year past-due'], { paid: 900, owed: 4.67 }]);
});

it('asks $42 for a $90 renewal that is cut off on day 14, however late, and starts nothing when that is paid', async () => {
  await ownStripeShop({ automaticTax: true });
  await service.setClock(Date.parse('2040-05-01'));
  const buyer = await failingOn('pro');
  await service.setClock(Date.parse('2040-06-01'));
  await service.advance(17 * DAY);
  expect(await buyer.owing()).toEqual(['90.00 paid 90.00', '90.00 open 42.00', '-48.00 paid 0.00']);
  stripe.payByLink(buyer.theirs()[1].id);
  await tell();
  expect([await buyer.plans(), await buyer.books(), buyer.money()]).toEqual([['free active'], { paid: 132 }, 14_520]);
});

it("takes a day's fee for a first invoice that was declined, when a card is saved later", async () => {
  await ownStripeShop();
  const buyer = await newBuyer().checkOut({ plan: 'year' }, 'declines');
  await service.advance(5 * DAY);
  await buyer.checkOut();
  expect([await buyer.plans(), await buyer.books(), buyer.money()]).toEqual([['free active'], { paid: 2.47 }, 247]);
});

it('leaves nothing due of a declined upgrade that the vendor undoes', async () => {
  await ownStripeShop();
  const buyer = await upgradeUnpaid();
  await goBack(buyer);
  await service.settle();
  expect((await buyer.list('invoices'))[1]).toMatchObject({ state: 'paid', amountDue: '0.00', amountPaid: '0.00' });
  await service.advance(15 * DAY);
  expect([await buyer.plans(), await buyer.books()]).toEqual([['solo active'], { paid: 30 }]);
});

it('forgives what is left below the smallest charge', async () => {
  await ownStripeShop();
  const buyer = await upgradeUnpaid();
  await service.advance(HOUR);
  await goBack(buyer);
  await service.settle();
  expect((await buyer.owing()).slice(1)).toEqual(['60.00 paid 0.00', '-59.92 paid 0.00', '-0.08 paid 0.00']);
  expect([await buyer.plans(), await buyer.books()]).toEqual([['solo active'], { paid: 30 }]);
});

it('carries the credit where the invoice is paid before Stripe could take it off', async () => {
  await ownStripeShop();
  const [byLink, byDebit] = [await upgradeUnpaid(), await upgradeUnpaid()];
  stripe.switchCard(byDebit.customer(), 'processing');
  await tell();
  stripe.payByLink(byLink.theirs()[1].id);
  for (const buyer of [byLink, byDebit]) await goBack(buyer);
  await service.settle();
  stripe.settleDebit(byDebit.theirs()[1].id);
  await tell();
  for (const buyer of [byLink, byDebit])
    expect([await buyer.books(), buyer.money()]).toEqual([{ paid: 90, credit: 60 }, 9000]);
});

it.each([
  ['void', { paid: 30 }],
  ['paid', { paid: 50 }],
])("passes on the vendor's %s of an invoice that was lowered", async (state, books) => {
  await ownStripeShop();
  const buyer = await upgradeUnpaid();
  await service.advance(10 * DAY);
  await goBack(buyer);
  await service.settle();
  ok(await buyer.mark((await buyer.list('invoices'))[1], state), 204);
  await service.settle();
  expect([buyer.theirs()[1].status, await buyer.books(), await buyer.told('payment.blocked')]).toEqual([
    state,
    books,
    [],
  ]);
});

it('records a credit note from the Dashboard once, as a credit that lowers its invoice', async () => {
  await ownStripeShop({ automaticTax: true });
  const buyer = await upgradeUnpaid();
  const { id } = buyer.theirs()[1];
  stripe.credit(id, 2000);
  await tell([...stripe.events.held, ...stripe.events.take()]);
  expect(await buyer.books()).toEqual({ paid: 30, owed: 40 });
  stripe.credit(id, 4000);
  await service.advance(DAY);
  expect((await buyer.owing()).slice(1)).toEqual(['60.00 paid 0.00', '-20.00 paid 0.00', '-40.00 paid 0.00']);
  expect([await buyer.plans(), callsTo('creditNotes.create')]).toEqual([['pro active'], []]);
});

it("takes the Dashboard's credit back with its invoice's void", async () => {
  await ownStripeShop();
  const buyer = await upgradeUnpaid();
  stripe.credit(buyer.theirs()[1].id, 2000);
  await tell();
  ok(await buyer.mark((await buyer.list('invoices'))[1], 'void'), 204);
  expect(await buyer.books()).toEqual({ paid: 30 });
});

it('takes the refund of a lowered invoice off later credits, and not off the one that lowered it', async () => {
  await ownStripeShop();
  const buyer = newBuyer();
  for (const plan of ['pro', 'solo']) ok(await buyer.call('PUT', `/plans/${plan}`, { body: { when: 'now' } }));
  await service.settle();
  const [first] = await buyer.list('invoices');
  ok(await buyer.mark(first, 'paid'), 204);
  await buyer.refund(first, 10);
  expect(await buyer.books()).toEqual({ paid: 30, refunded: 10 });
  ok(await buyer.call('DELETE', '/plans/solo?when=now'), 204);
  await service.settle();
  expect(await buyer.books()).toEqual({ paid: 30, refunded: 10, credit: 20 });
});

it('refuses priced units while usage is overdue, and ends the plan with its period unless that is settled', async () => {
  await ownStripeShop();
  const buyers = [await failingOn('year'), await failingOn('year'), await failingOn('year', 'lost')];
  const [paying, forgiven, unpaid] = buyers;
  for (const buyer of buyers) ok(await buyer.use('calls', 1500));
  await service.advance(30 * DAY);
  await service.advance(14 * DAY);
  const left = async (buyer) => [(await buyer.access('calls')).remaining, (await buyer.list('plans'))[0].endsTimestamp];
  expect(await left(unpaid)).toEqual([1000, '2041-04-01T00:00:00.000Z']);

  ok(await forgiven.mark((await forgiven.list('invoices'))[1], 'void'), 204);
  expect(await left(forgiven)).toEqual([-1, undefined]);
  stripe.payByLink(paying.theirs()[1].id);
  await tell();
  expect(await left(paying)).toEqual([-1, undefined]);
  await service.setClock(Date.parse('2041-04-01'));
  expect([await unpaid.plans(), await unpaid.books()]).toEqual([['free active'], { paid: 900, owed: 5 }]);
});

it('keeps the link of an invoice that stays open fresh', async () => {
  await ownStripeShop();
  const buyer = newBuyer();
  await buyer.bill(5);
  await service.settle();
  for (const days of [15, 35]) await service.advance(days * DAY);
  const [{ paymentUrl }] = await buyer.list('invoices');
  expect((await fetch(paymentUrl)).status).toBe(200);
});
