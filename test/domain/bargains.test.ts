// No timing of ordinary acts gets a customer more than they pay for.
import { describe, expect, it } from 'vitest';
import { HOUR } from '../../shared/domain/basics/time.ts';
import { addOn, buyerOf, monthly, PER_SEAT, yearly } from '../support/buyer.ts';

const PLANS = {
  solo: monthly(30, { seats: 2, calls: 100 }),
  daily: monthly(90, { seats: 2, calls: { limit: 50, reset: 'day' } }),
  team: monthly(12, PER_SEAT),
  payg: monthly(0, { calls: { price: 0.01 } }),
  commit: monthly(0, { calls: { price: 0.002 } }, { minimum: 500 }),
  graceful: monthly(30, { seats: { price: 30, per: 'month' }, calls: 1000 }, { gracePeriod: 7 }),
  pool: yearly(1200, { calls: { limit: 12_000, reset: 'year' } }),
  lake: yearly(12_000, { calls: { limit: 120_000, reset: 'year' } }),
  desks: addOn(20, { seats: 10 }),
};

describe('an hour on a plan with a minimum', () => {
  it.each([
    ['a cheaper plan', ({ customer }) => customer.take('payg'), 500],
    ["the customer's cancellation", ({ customer }) => customer.cancel(), 500],
    ["the vendor's", ({ vendor }) => vendor.cancel(), 80],
  ])('and then %s', (_, leave, billed) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('commit');
    buyer.use('calls', { quantity: 40_000 });
    buyer.wait(1 / 24);
    leave(buyer);
    buyer.wait(31);
    expect(buyer.books().billed).toBe(billed);
  });

  it('is owed once by a customer who leaves and returns', () => {
    const buyer = buyerOf(PLANS);
    for (const plan of ['commit', 'payg']) {
      buyer.customer.take(plan);
      buyer.use('calls', { quantity: 150_000 });
      buyer.wait(1);
      buyer.customer.cancel();
    }
    expect(buyer.totals()).toEqual([500, 100]);
  });
});

it('compares quotas by what they give in a year', () => {
  const { customer } = buyerOf(PLANS);
  customer.take('solo');
  expect(customer.take('daily').plan).toBe('daily');
});

describe('a quota is prorated', () => {
  it('over its own year, and stays so when the month turns', () => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('pool');
    buyer.wait(292);
    buyer.customer.take('lake');
    buyer.wait(40);
    expect(buyer.access('calls').limit).toBe(12_000 + 108_000 / 5);
    buyer.wait(33);
    expect(buyer.access('calls').limit).toBe(120_000);
  });

  it('also where the rise waited for a month of that year', () => {
    const buyer = buyerOf({ pool: { ...PLANS.pool, interval: 'month' }, lake: { ...PLANS.lake, interval: 'month' } });
    buyer.customer.take('pool');
    buyer.wait(330);
    buyer.customer.take('lake', { when: 'period-end' });
    buyer.wait(5);
    expect(buyer.access('calls').limit).toBe(12_000 + Math.ceil((108_000 * 31) / 365));
  });

  it.each([
    ['graceful', 2],
    ['nothing', 1000],
  ])("in a calendar anchor's first hour, on a plan with a fee: %s", (plan, limit) => {
    const plans = { ...PLANS, nothing: monthly(0, { calls: 1000 }) };
    const buyer = buyerOf(plans, { anchor: 'calendar', now: Date.parse('2040-05-01') - HOUR });
    buyer.customer.take(plan);
    expect(buyer.access('calls').limit).toBe(limit);
    buyer.wait(1 / 24);
    expect(buyer.access('calls').limit).toBe(1000);
  });
});

it('keeps a first part month prorated, and dated from its start, through a trial and a hurried fall', () => {
  const trial = { subscriptionPeriod: 30, entitlements: {} };
  const buyer = buyerOf({ ...PLANS, trial, max: monthly(300, { calls: 10_000 }) }, { anchor: 'calendar' });
  buyer.vendor.take('trial');
  buyer.wait(20);
  buyer.vendor.take('max');
  const { periodFromTimestamp } = buyer.vendor.take('solo', { when: 'now' });
  expect([periodFromTimestamp, buyer.access('calls').limit]).toEqual(['2040-04-21T00:00:00.000Z', 34]);
});

it.each([
  ['now', [403, 403]],
  ['period-end', [403, 200]],
])('lets no customer keep the seats that a deal fixes (%s) for a smaller quantity', (when, statuses) => {
  const { vendor, customer } = buyerOf(PLANS);
  customer.take('team', { quantity: 10 });
  vendor.take('team', { entitlements: { seats: 12 }, when });
  expect([1, 20].map((quantity) => customer.statusOf('team', { quantity }))).toEqual(statuses);
  expect(vendor.statusOf('team', { quantity: 5 })).toBe(200);
});

it("prorates an add-on's quota where it returns in a later month", () => {
  const buyer = buyerOf({ year: yearly(900, { calls: 1 }), boost: addOn(60, { calls: 620 }) });
  for (const plan of ['year', 'boost']) buyer.customer.take(plan);
  buyer.customer.cancel();
  buyer.wait(60);
  buyer.customer.take('year');
  expect([buyer.totals().at(-1), buyer.access('calls').limit]).toEqual([1.94, 21]);
});

describe('a quota that comes to reset', () => {
  const plans = { ...PLANS, monthly: yearly(5000, { calls: 3000 }) };

  it.each([
    ['pool', 'monthly'],
    ['solo', 'daily'],
  ])('more often keeps only what was used in its new period: %s to %s', (from, to) => {
    const buyer = buyerOf(plans, { now: Date.parse('2040-05-01') });
    buyer.customer.take(from);
    buyer.use('calls', { quantity: 90 });
    buyer.wait(from === 'pool' ? 31 : 1);
    buyer.use('calls', { quantity: 7 });
    buyer.customer.take(to);
    expect(buyer.access('calls').used).toBe(7);
  });

  it('less often gives nothing again for the months that have passed', () => {
    const buyer = buyerOf(plans);
    buyer.customer.take('monthly');
    buyer.wait(364);
    buyer.customer.take('lake');
    // March's share of a year of the old quota, and a day of the rise.
    expect(buyer.access('calls').limit).toBe(Math.ceil((36_000 * 31) / 365) + Math.ceil(84_000 / 365));
  });
});

describe('a capacity', () => {
  it('of an add-on that is ending cannot be filled, unless the base plan rises as it ends', () => {
    const buyer = buyerOf(PLANS);
    for (const plan of ['team', 'desks']) buyer.customer.take(plan);
    buyer.customer.leave('desks');
    expect([buyer.use('seats', { quantity: 2 }), buyer.access('seats').limit]).toEqual([409, 1]);
    buyer.customer.take('team', { quantity: 30, when: 'period-end' });
    expect(buyer.access('seats').limit).toBe(11);
  });

  it.each([
    ['starts', ({ customer, wait }) => [customer.leave('team'), wait(31)]],
    ['resumes', ({ customer }) => customer.cancel()],
  ])('that is held must be paid for by a customer who %s', (_, leave) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('team', { quantity: 10 });
    buyer.use('seats', { quantity: 10 });
    leave(buyer);
    expect([1, 9, 10].map((quantity) => buyer.customer.statusOf('team', { quantity }))).toEqual([409, 409, 200]);
  });
});

describe('grace', () => {
  const inGraceAfter = (quantity) => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('graceful');
    buyer.use('calls', { quantity });
    buyer.vendor.leave('graceful');
    buyer.wait(30);
    return buyer;
  };

  it('refills no quota, and the default plan adds nothing to what is left', () => {
    const buyer = inGraceAfter(400);
    expect([buyer.use('calls', { quantity: 600 }), buyer.use('calls', { quantity: 1 })]).toEqual([200, 409]);
  });

  it('never gives less than the default plan, day by day', () => {
    const buyer = inGraceAfter(1000);
    expect([
      buyer.access('seats').limit,
      buyer.use('calls', { quantity: 15 }),
      buyer.access('calls').remaining,
    ]).toEqual([1, 200, 5]);
    buyer.use('calls', { refund: 10 });
    expect(buyer.access('calls')).toMatchObject({ remaining: 15, resetTimestamp: '2040-05-02T00:00:00.000Z' });
    buyer.wait(1);
    expect(buyer.access('calls').remaining).toBe(20);
  });

  it('comes once to a customer who cancels and resumes', () => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('graceful');
    const limits = [1, 2].map(() => {
      buyer.customer.cancel();
      const { limit } = buyer.access('calls');
      buyer.wait(6);
      buyer.customer.take('graceful');
      return limit;
    });
    expect(limits).toEqual([1000, 20]);
  });
});
