// Voids and refunds of invoices, to the cent. `test/laws` tries random ones.
import { describe, expect, it } from 'vitest';
import { addOn, buyerOf, monthly, yearly } from '../support/buyer.ts';

const PLANS = {
  year: yearly(900),
  vast: yearly(9000),
  pro: monthly(90, { calls: { price: 0.01, reset: 'year' } }),
  solo: monthly(30),
  commit: monthly(0, { calls: { price: 0.002 } }, { minimum: 300 }),
  boost: addOn(60, { calls: 500 }),
};

const endNow = ({ vendor }) => vendor.leave('year', 'now');
const pay = (buyer) => buyer.pay(1);
const upgrade = ({ vendor }) => vendor.take('vast');

describe.each([
  ['first', (deed, change) => [deed, change]],
  ['last', (deed, change) => [change, deed]],
])('on the second day of a $900 year, with the void or refund %s', (_, inOrder) => {
  it.each([
    ['an end and a void bill nothing', [], (buyer) => buyer.void(1), endNow, { billed: 0 }],
    [
      'a voided upgrade that is undone leaves the year',
      [pay, upgrade],
      (buyer) => buyer.void(2),
      ({ vendor }) => vendor.take('year', { when: 'now' }),
      { billed: 900, paid: 900 },
    ],
    [
      'an end and a whole refund leave no credit',
      [pay],
      (buyer) => buyer.refund(1),
      endNow,
      { billed: 0, paid: 900, refunded: 900 },
    ],
    [
      'an end and a small refund bill one day',
      [pay],
      (buyer) => buyer.refund(1, 100),
      endNow,
      { billed: 2.47, paid: 900, refunded: 100, credit: 797.53 },
    ],
    ['a rise after a void credits nothing', [], (buyer) => buyer.void(1), upgrade, { billed: 8975.34, owed: 8975.34 }],
    [
      'a refund makes no rise dearer',
      [pay],
      (buyer) => buyer.refund(1),
      upgrade,
      { billed: 8077.81, paid: 900, refunded: 900, owed: 8077.81 },
    ],
  ])('%s', (_, before, deed, change, books) => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('year');
    buyer.wait(1);
    for (const act of [...before, ...inOrder(deed, change)]) act(buyer);
    expect(buyer.books()).toEqual(books);
  });

  it.each([
    [900, { billed: 897.53, paid: 900, refunded: 900, owed: 897.53 }],
    [100, { billed: 800, paid: 900, refunded: 100 }],
    [899, { billed: 1, paid: 900, refunded: 899 }],
  ])('a return after a cancellation is charged only where the whole fee was refunded: $%i', (amount, books) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('year');
    buyer.pay(1);
    buyer.wait(1);
    const leaveAndReturn = () => [buyer.customer.cancel(), buyer.customer.take('year')];
    for (const act of inOrder(() => buyer.refund(1, amount), leaveAndReturn)) act();
    expect(buyer.books()).toEqual(books);
  });

  it('a return after a cancellation is charged where the fee was voided, though it had no invoice', () => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('year');
    buyer.wait(1);
    const leaveAndReturn = () => [buyer.customer.cancel(), buyer.customer.take('year')];
    for (const act of inOrder(() => buyer.void(1), leaveAndReturn)) act();
    expect(buyer.books()).toEqual({ billed: 897.53, owed: 897.53 });
  });
});

it.each([
  ['voided', (buyer) => buyer.void(1)],
  ['refunded', (buyer) => [buyer.pay(1), buyer.refund(1)]],
])('gives a customer who returns to a cheaper plan that plan, where the dearer one was %s', (_, forgive) => {
  const buyer = buyerOf(PLANS);
  buyer.customer.take('year');
  buyer.customer.cancel();
  forgive(buyer);
  buyer.wait(10);
  expect([buyer.customer.take('solo').plan, buyer.books().billed]).toEqual(['solo', 20]);
});

it('forgives each fee until that one changes', () => {
  const buyer = buyerOf(PLANS);
  for (const plan of ['solo', 'boost']) buyer.vendor.take(plan);
  buyer.wait(30);
  buyer.void(3);
  buyer.wait(15.5);
  buyer.vendor.modify({ purchaseOrderNumber: '7' });
  buyer.vendor.take('pro');
  buyer.wait(15.5);
  expect(buyer.totals()).toEqual([30, 60, 90, 45, 150]);
});

it('says on the further invoice why it was issued', () => {
  const buyer = buyerOf(PLANS);
  buyer.vendor.take('pro');
  buyer.wait(10);
  buyer.vendor.leave('pro', 'now');
  buyer.void(1);
  const [{ id }, , further] = buyer.invoices();
  const lines = [{ description: 'pro, credit for unused time taken back (invoice 1 was voided)', amount: '60.00' }];
  expect(further).toMatchObject({ correctionOf: id, state: 'paid', amountDue: '0.00', lines });
});

it('brings no other invoice when a further one is given back, and no credit when all are', () => {
  const buyer = buyerOf(PLANS);
  buyer.vendor.take('year');
  buyer.wait(1);
  buyer.vendor.take('vast');
  for (const number of [1, 3]) buyer.void(number);
  expect(buyer.totals()).toEqual([900, 8077.81, 897.53]);
  buyer.void(2);
  expect(buyer.books()).toEqual({ billed: 0 });
});

it('keeps a refund through a period that a change of interval lengthens, and not past a renewal', () => {
  const endAfter = (meanwhile) => {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('pro');
    buyer.pay(1);
    buyer.refund(1, 40);
    meanwhile(buyer);
    buyer.wait(45.5);
    buyer.vendor.leave(buyer.plan().plan, 'now');
    return buyer.totals().at(-1);
  };
  // 319.5 of the year's 365 days are unused, and half of May.
  expect([endAfter(({ vendor }) => vendor.take('year', { when: 'now' })), endAfter(() => {})]).toEqual([-747.81, -45]);
});

it.each([
  ['voided', (buyer) => buyer.void(1), { billed: 0 }],
  ['refunded', (buyer) => [buyer.pay(1), buyer.refund(1)], { billed: 0, paid: 150, refunded: 150 }],
])('returns no money for units whose invoice is %s, in either order', (_, forgive, books) => {
  const giveBack = (buyer) => [buyer.use('calls', { refund: 5000 }), buyer.wait(31)];
  for (const acts of [
    [forgive, giveBack],
    [giveBack, forgive],
  ]) {
    const buyer = buyerOf(PLANS);
    buyer.vendor.take('pro', { price: 0 });
    buyer.use('calls', { quantity: 15_000 });
    buyer.wait(30);
    for (const act of acts) act(buyer);
    expect(buyer.books()).toEqual(books);
  }
});

it('charges a return for each fee of a renewal that was refunded whole, but not for a refunded upgrade', () => {
  const returnAfter = (prepare) => {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('solo');
    prepare(buyer);
    const { number } = buyer.invoices().at(-1);
    for (const act of [buyer.pay, buyer.refund]) act(number);
    buyer.customer.cancel();
    buyer.wait(15.5);
    buyer.customer.take('pro');
    return buyer.totals().slice(number + 1);
  };
  const renewal = (buyer) => [buyer.customer.take('boost'), buyer.wait(30)];
  expect([returnAfter(renewal), returnAfter(({ customer }) => customer.take('pro'))]).toEqual([[75], []]);
});

it.each([
  ['voided', (buyer) => buyer.void(1), 280],
  ['refunded whole', (buyer) => [buyer.pay(1), buyer.refund(1)], 280],
  ['refunded in part', (buyer) => [buyer.pay(1), buyer.refund(1, 30)], 270],
])("covers a return's usage only by a minimum that stands: one that is %s, in either order", (_, forgive, billed) => {
  const comeBack = (buyer) => [
    buyer.customer.take('commit'),
    buyer.use('calls', { quantity: 140_000 }),
    buyer.wait(30),
  ];
  for (const acts of [
    [forgive, comeBack],
    [comeBack, forgive],
  ]) {
    const buyer = buyerOf(PLANS);
    buyer.customer.take('commit');
    buyer.wait(1);
    buyer.customer.cancel();
    for (const act of acts) act(buyer);
    expect(buyer.books().billed).toBe(billed);
  }
});

it('remembers no more after 1,000 changes, voids and refunds than after the first few', () => {
  const buyer = buyerOf(PLANS);
  const sizes = Array.from({ length: 1000 }, (_, index) => {
    buyer.wait(1.3);
    buyer.vendor.take(['year', 'vast', 'pro', 'solo'][index % 4], { when: 'now', price: 100 + index });
    buyer.vendor.take('boost', { when: 'now', price: 1000 + index });
    const last = index % 100 === 50 && buyer.invoices().findLast(({ state }) => state === 'open');
    if (last && index % 200 === 50) buyer.void(last.number);
    else if (last) for (const act of [buyer.pay, buyer.refund]) act(last.number);
    return JSON.stringify([...buyer.account.subscriptions.values()]).length;
  });
  // Counters and prices gain digits.
  expect(Math.max(...sizes)).toBeLessThan(Math.max(...sizes.slice(0, 8)) + 150);
});
