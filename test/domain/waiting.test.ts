// The four parts of what waits, each kept until a request names it.
import { describe, expect, it } from 'vitest';
import { buyerOf, monthly, PER_SEAT, yearly } from '../support/buyer.ts';

const PLANS = {
  trial: { subscriptionPeriod: 14, selfService: true, entitlements: { seats: 3 } },
  team: monthly(12, PER_SEAT),
  lite: monthly(6, PER_SEAT),
  pro: monthly(90, { seats: 10 }),
  year: yearly(900, { seats: 10 }),
};

/** What renews on 1 May, after these acts on five seats of team. */
function renewalAfter(acts) {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('team', { quantity: 5 });
  for (const act of acts) act(buyer);
  buyer.wait(30);
  const { plan, quantity, fee } = buyer.plan();
  return plan === 'free' ? 'none' : `${plan} × ${quantity} at ${fee}`;
}

const asks = (by, plan, body) => (buyer) => buyer[by].take(plan, body);
const cancel = ({ customer }) => customer.leave('team');
const seats = (quantity) => asks('customer', 'team', { quantity });
const promise = asks('vendor', 'team', { price: 6, when: 'period-end' });
const [lite, undo] = [asks('customer', 'lite'), asks('customer', 'team')];

it.each([
  ['new terms leave an end alone', [cancel, promise], 'none'],
  ['a seat leaves an end alone', [cancel, seats(6)], 'none'],
  ['and so does the same request again', [cancel, seats(6), seats(6)], 'none'],
  ['the quantity in force drops a later end', [seats(6), cancel, seats(6)], 'team × 6 at 72'],
  ['and only that', [lite, seats(6), cancel, seats(6)], 'lite × 6 at 36'],
  ['a seat goes with the plan that waits', [lite, seats(6)], 'lite × 6 at 36'],
  ['fewer seats do too', [seats(2), lite], 'lite × 2 at 12'],
  ['a seat keeps a promised price', [promise, seats(11)], 'team × 11 at 66'],
  ["a customer's undo keeps it too", [promise, cancel, undo], 'team × 5 at 30'],
  ['and so does their return', [promise, ({ customer }) => customer.cancel(), undo], 'team × 5 at 30'],
  ["the vendor's undo drops it", [promise, asks('vendor', 'team')], 'team × 5 at 60'],
  ['a price now replaces it', [promise, asks('vendor', 'team', { price: 10 })], 'team × 5 at 50'],
  ['other terms now do not', [promise, asks('vendor', 'team', { latest: true })], 'team × 5 at 30'],
  ['it lapses under another plan', [asks('vendor', 'team', { price: 1, when: 'period-end' }), lite], 'lite × 5 at 30'],
  ['another plan drops an end', [cancel, lite], 'lite × 5 at 30'],
  ['and at once a quantity too', [seats(2), asks('vendor', 'lite', { when: 'now' })], 'lite × 5 at 30'],
  [
    "naming the plan that waits keeps the vendor's deal on it",
    [asks('vendor', 'lite', { price: 4 }), lite],
    'lite × 5 at 20',
  ],
  ['and so does a change of mind', [asks('vendor', 'lite', { price: 4 }), undo, lite], 'lite × 5 at 20'],
  [
    "but the vendor's own change of mind withdraws it",
    [asks('vendor', 'lite', { price: 4 }), asks('vendor', 'pro', { when: 'period-end' }), lite],
    'lite × 5 at 30',
  ],
  ['it lapses if that plan does not come', [asks('vendor', 'lite', { price: 4 }), undo], 'team × 5 at 60'],
  [
    'a repeat takes no new price from the file',
    [lite, ({ edit }) => edit({ lite: monthly(9, PER_SEAT) }), lite],
    'lite × 5 at 30',
  ],
])('%s', (_, acts, renewal) => {
  expect(renewalAfter(acts)).toBe(renewal);
});

it('lets a customer change the quantity while the vendor ends a deal, and in no way undo that end', () => {
  const { vendor, customer, plan } = buyerOf(PLANS);
  vendor.take('team', { quantity: 5, price: 1 });
  vendor.leave('team');
  expect(customer.take('team', { quantity: 6 })).toHaveProperty('endsTimestamp');
  expect(customer.statusOf('team')).toBe(403);
  customer.take('lite', { when: 'period-end' });
  expect([customer.statusOf('team'), plan().next.plan]).toEqual([403, 'lite']);
});

describe("what waits moves with a trial's end", () => {
  it.each([
    [30, '2040-05-01'],
    [2, '2040-04-06'],
  ])('to day %i, but never into the past', (subscriptionPeriod, day) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('trial');
    buyer.customer.take('pro', { when: 'period-end' });
    buyer.wait(5);
    buyer.vendor.modify({ subscriptionPeriod });
    buyer.wait(26);
    expect(buyer.invoices()).toMatchObject([{ total: '90.00', issuedTimestamp: `${day}T00:00:00.000Z` }]);
  });
});

describe('latest', () => {
  it('leaves a trial that was extended alone', () => {
    const { vendor, wait } = buyerOf(PLANS);
    vendor.take('trial');
    vendor.modify({ subscriptionPeriod: 60 });
    wait(27);
    expect(vendor.take('trial', { latest: true })).toMatchObject({
      status: 'trialing',
      outdated: false,
      periodUntilTimestamp: '2040-05-31T00:00:00.000Z',
    });
  });

  it.each([
    ['and an end that waits still comes', ({ customer }) => customer.leave('pro'), [90]],
    ['and then begins', () => {}, [90, 950]],
  ])("waits for the period's end where the interval has changed, %s", (_, meanwhile, totals) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('pro');
    meanwhile(buyer);
    buyer.edit({ pro: yearly(950, { seats: 10 }) });
    buyer.vendor.take('pro', { latest: true, when: 'now' });
    buyer.wait(70);
    expect(buyer.totals()).toEqual(totals);
  });

  it("never turns a year's deal price into a month's", () => {
    const feeAfter = (members) => {
      const buyer = buyerOf(PLANS);
      buyer.vendor.take('year', { price: 800 });
      buyer.edit({ year: monthly(85, { seats: 10 }) });
      expect(buyer.vendor.statusOf('year', { latest: true })).toBe(409);
      buyer.vendor.take('year', { latest: true, ...members });
      buyer.vendor.take('year', { price: 700 });
      buyer.wait(365);
      return buyer.plan().fee;
    };
    expect([feeAfter({ price: 80 }), feeAfter({ price: null })]).toEqual(['80', '85']);
  });

  it.each([
    ['team', { quantity: 10, price: 8 }, monthly(150, { seats: 20 })],
    ['pro', { price: 70 }, monthly(10, PER_SEAT)],
  ])("never turns a deal's price on %s into one for another unit", (plan, deal, edited) => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take(plan, deal);
    buyer.edit({ [plan]: edited });
    expect(buyer.vendor.statusOf(plan, { latest: true })).toBe(409);
    expect(buyer.vendor.take(plan, { latest: true, price: 9 }).fee).toBe('9');
  });

  it('refuses a price that could be for either interval', () => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('pro');
    buyer.edit({ pro: yearly(900, { seats: 10 }) });
    buyer.vendor.take('pro', { latest: true });
    const statuses = ['now', 'period-end'].map((when) => buyer.vendor.statusOf('pro', { price: 20, when }));
    buyer.vendor.take('pro', { latest: true, price: 700 });
    buyer.wait(30);
    expect([...statuses, buyer.plan().fee]).toEqual([409, 409, '700']);
  });

  it('drops a quantity that the plan no longer has, but not that of another plan that waits', () => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('team', { quantity: 20 });
    buyer.vendor.take('lite');
    buyer.edit({ team: monthly(12, { seats: 5 }) });
    expect(buyer.vendor.take('team', { latest: true })).toMatchObject({
      fee: '12',
      next: { plan: 'lite', quantity: 20 },
    });
  });
});
