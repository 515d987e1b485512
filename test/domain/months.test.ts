// Usage belongs to its month, with that month's minimum, usage credit and budget.
import { expect, it } from 'vitest';
import { addOn, buyerOf, monthly, yearly } from '../support/buyer.ts';

const calls = { price: 0.01, reset: 'year' };
const PLANS = {
  floor: monthly(0, { calls }, { minimum: 100, gracePeriod: 10 }),
  covered: monthly(20, { calls }, { usageCredit: 20 }),
  annual: yearly(240, { calls }, { usageCredit: 20 }),
  pro: monthly(90, { calls: { included: 1000, price: 0.01 } }),
  small: monthly(5),
  rolling: monthly(10, { calls: { limit: 100, rollover: 50 } }),
  boost: addOn(5, { calls: { price: 0.005 } }),
};

it.each([
  ['floor', 15_000, 5000, 10_000, [150, 50]],
  ['floor', 15_000, 8000, 0, [150, 50]],
  ['floor', 9000, 9000, 12_000, [100, 120]],
  ['covered', 2000, 2000, 0, [20, 20, 20]],
  ['covered', 3000, 2000, 2000, [20, 30, 10]],
])(
  "on %s, %i units in April of which %i go back in May return what they added, beside May's own %i",
  (plan, used, refund, more, totals) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take(plan);
    buyer.use('calls', { quantity: used });
    buyer.wait(31);
    buyer.use('calls', { refund });
    if (more) buyer.use('calls', { quantity: more });
    buyer.wait(30);
    expect(buyer.totals()).toEqual(totals);
  },
);

it("gives the difference an invoice of its own once the plan has ended, with that month's dates", () => {
  const buyer = buyerOf(PLANS);
  buyer.vendor.take('floor');
  buyer.use('calls', { quantity: 15_000 });
  buyer.vendor.leave('floor');
  buyer.wait(32);
  buyer.use('calls', { refund: 8000 });
  const april = { fromTimestamp: '2040-04-01T00:00:00.000Z', untilTimestamp: '2040-05-01T00:00:00.000Z' };
  expect(buyer.invoices()[1].lines).toMatchObject([
    { kind: 'usage', amount: '-80.00', ...april },
    { kind: 'minimum', amount: '30.00', ...april },
  ]);
});

it('gives a month whose fee is kept its whole usage credit, once, however often it is left', () => {
  const buyer = buyerOf(PLANS);
  for (const quantity of [1500, 1500]) {
    buyer.customer.take('covered');
    buyer.use('calls', { quantity });
    buyer.wait(3);
    buyer.customer.cancel();
  }
  expect(buyer.totals()).toEqual([20, 0, 10]);
});

it('does so for a later month of a year, and prorates it with a fee that is credited', () => {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('annual');
  buyer.customer.cancel();
  buyer.wait(60);
  buyer.customer.take('annual');
  buyer.use('calls', { quantity: 2000 });
  buyer.wait(1);
  buyer.use('calls', { quantity: 2000 });
  buyer.wait(15);
  buyer.vendor.leave('annual', 'now');
  const credits = buyer.invoices().flatMap(({ lines }) => lines.filter(({ kind }) => kind === 'credit'));
  expect(credits.map(({ amount }) => amount)).toEqual(['-20.00', '-10.00']);
});

it.each([
  ['customer', '2040-05-01T00:00:00.000Z', '100.00'],
  ['vendor', '2040-04-16T00:00:00.000Z', '50.00'],
])("dates the minimum after the %s's cancellation as far as it is owed", (by, untilTimestamp, amount) => {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('floor');
  buyer.wait(15);
  buyer[by].cancel();
  expect(buyer.invoices()[0].lines).toMatchObject([{ kind: 'minimum', untilTimestamp, amount }]);
});

it('resets a count with rollover whose plan had waited, and was then taken at once', () => {
  const buyer = buyerOf(PLANS);
  buyer.vendor.take('small');
  for (const when of ['period-end', 'now']) buyer.vendor.take('rolling', { when });
  buyer.use('calls', { quantity: 70 });
  buyer.wait(31);
  expect(buyer.access('calls')).toMatchObject({ used: 0, limit: 130 });
});

it('counts against a budget nothing that was not charged, and gives that back first', () => {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('pro');
  buyer.budget(10);
  buyer.use('calls', { quantity: 7000, enforce: false });
  buyer.budget(50);
  expect(buyer.access('calls')).toMatchObject({ limit: 6000, used: 7000, remaining: 4000 });
  buyer.use('calls', { refund: 3000 });
  expect([buyer.use('calls', { quantity: 4001 }), buyer.use('calls', { quantity: 4000 })]).toEqual([409, 200]);
  buyer.wait(30);
  expect(buyer.totals()).toEqual([90, 140]);
});

it('counts against a budget what an add-on charged before it left', () => {
  const buyer = buyerOf(PLANS);
  for (const plan of ['pro', 'boost']) buyer.vendor.take(plan);
  buyer.budget(10);
  buyer.use('calls', { quantity: 2600 });
  buyer.vendor.leave('boost', 'now');
  expect(buyer.access('calls').remaining).toBe(200);
});

it("frees nothing of this month's budget by a refund of last month's units", () => {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('covered');
  buyer.budget(10);
  buyer.use('calls', { quantity: 1000 });
  buyer.wait(30);
  buyer.use('calls', { quantity: 400 });
  buyer.use('calls', { refund: 900 });
  expect(buyer.access('calls').remaining).toBe(1000);
});
