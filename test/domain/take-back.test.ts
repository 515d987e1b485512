// What an invoice that is not paid takes back. The first rule that fits applies.
import { expect, it } from 'vitest';
import { NIL_UUID } from '../../shared/domain/basics/ids.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { verdictOn } from '../../shared/domain/payments/method.ts';
import { takeBack } from '../../shared/domain/payments/take-back.ts';
import { subscriptionEntitlements } from '../../shared/domain/subscriptions/entitlements.ts';
import { showPlans } from '../../shared/domain/subscriptions/plan-view.ts';
import { addOn, buyerOf, monthly, PER_SEAT, yearly } from '../support/buyer.ts';

const PLANS = {
  solo: monthly(30),
  pro: monthly(90),
  max: monthly(300),
  payg: monthly(0, { calls: { price: 0.01 } }),
  year: yearly(300, { seats: { included: 2, price: 5, per: 'month' }, calls: { price: 0.01 } }),
  desks: addOn(10, PER_SEAT),
};

/** Plays steps, which are plans to take, days to wait or acts, and then finds one invoice unpaid. */
function unpaid(number, steps, edit = (invoice) => invoice) {
  const buyer = buyerOf(PLANS);
  for (const step of steps) {
    if (typeof step === 'number') buyer.wait(step);
    else if (typeof step === 'function') step(buyer);
    else buyer.vendor.take(step, { when: 'now' });
  }
  const { config, now, subscriptions, records } = buyer.account;
  const history = { invoices: records.map(edit), uninvoiced: [], isAddOn: (plan) => plan === 'desks' };
  const actor = { userId: NIL_UUID, correlationId: NIL_UUID, isVendor: true };
  const [stored] = subscriptions.values();
  const taken = takeBack(
    stored,
    { invoice: history.invoices[number - 1], history, since: now },
    { config, actor, now },
  );
  const { record } = taken?.changed ?? { record: stored };
  const plans = showPlans(record.end ? [] : [record], config, now).map(({ plan, quantity }) => `${plan} × ${quantity}`);
  return { outcome: `${taken?.loss}: ${plans.join(', ')}`, record, config, now };
}

const desks = (quantity) => (buyer) => buyer.vendor.take('desks', { quantity });
const use = (buyer) => buyer.use('calls', { quantity: 500 });
const endNow = (plan) => (buyer) => buyer.vendor.leave(plan, 'now');
const cancel = (buyer) => buyer.customer.cancel();
const asFormat2 = ({ entry, ...invoice }) => invoice;
const closed = (invoice) => ({ ...invoice, view: { ...invoice.view, state: 'paid' } });

it.each([
  ['a first fee', 1, ['solo', 1], 'plan: free × 1'],
  ['a renewal, with an add-on', 3, ['solo', 'desks', 44], 'plan: free × 1'],
  ['the first fee after a plan with none', 1, ['payg', 5, 'solo', 1], 'plan: free × 1'],
  ['a return that was charged again', 2, ['solo', cancel, (buyer) => buyer.void(1), 1, 'solo', 1], 'plan: free × 1'],
  ['usage on a plan with no fee', 1, ['payg', use, 44], 'plan: free × 1'],
  ['a rise', 2, ['solo', 'pro', 14], 'fees: solo × 1'],
  ['a rise, with a later one', 2, ['solo', 'pro', 'max', 14], 'fees: solo × 1'],
  ['only the later one', 3, ['solo', 'pro', 'max', 14], 'fees: pro × 1'],
  ['a rise on a return', 2, ['solo', cancel, 1, 'pro', 14], 'fees: solo × 1'],
  ['a year in place of a month, though it is cheaper by the month', 2, ['solo', 'year', 14], 'fees: solo × 1'],
  ['an add-on', 2, ['year', 'desks', 14], 'fees: year × 1'],
  ["an add-on's renewal within a year", 3, ['year', 'desks', 44], 'fees: year × 1'],
  ['more of an add-on', 3, ['year', desks(2), desks(5), 14], 'fees: year × 1, desks × 2'],
  ['a rise that has been undone', 2, ['solo', 'pro', 5, 'solo', 9], 'units: solo × 1'],
  ['and then made again', 2, ['solo', 'pro', 5, 'solo', 'max', 9], 'units: max × 1'],
  [
    'an add-on that was ended and taken again',
    2,
    ['year', 'desks', 5, endNow('desks'), 'desks', 9],
    'units: year × 1, desks × 1',
  ],
  ['a plan that was', 1, ['pro', 5, endNow('pro'), 'pro', 9], 'units: pro × 1'],
  ['a rise whose time is over', 2, ['solo', 20, 'pro', 14], 'units: pro × 1'],
  ['usage within a year', 2, ['year', use, 44], 'units: year × 1'],
  ['anything of a plan that has ended', 1, ['solo', cancel, 1], 'undefined: free × 1'],
])('%s', (_, number, steps, outcome) => {
  expect(unpaid(number, steps).outcome).toBe(outcome);
});

it.each([
  [1, 'plan: free × 1'],
  [2, 'units: pro × 1, desks × 1'],
  [3, 'fees: pro × 1'],
])("of format 2's first fee, rise and add-on, invoice %i", (number, outcome) => {
  expect(unpaid(number, ['solo', 'pro', 'desks', 14], asFormat2).outcome).toBe(outcome);
});

it('stops no priced units for a dispute, which cannot be settled', () => {
  expect(unpaid(2, ['year', use, 44], closed).outcome).toBe('undefined: year × 1');
});

it('lets no more priced seats be taken, goes on charging those held, and gives no grace after the period', () => {
  const { record, config, now } = unpaid(2, ['year', use, 44]);
  const seats = subscriptionEntitlements(record, config, now).find(({ type }) => type === 'seats');
  expect(seats).toMatchObject({ limit: -1, ceiling: 2, rate: { price: 5 }, until: now + 321 * DAY });
});

it.each([
  [{ code: 'card_declined', reason: 'insufficient_funds' }, {}, 7, 'retry'],
  [{ code: 'card_declined', reason: 'insufficient_funds' }, {}, 8, 'final'],
  [{}, {}, 1, 'retry'],
  [{ code: 'incorrect_number' }, {}, 1, 'refused'],
  [{ code: 'card_declined', advice: 'do_not_try_again' }, {}, 1, 'refused'],
  [{ code: 'card_declined', reason: 'authentication_required', advice: 'do_not_try_again' }, {}, 1, 'confirm'],
  [{}, { country: 'IN' }, 1, 'confirm'],
  [{ reason: 'stolen_card' }, { country: 'IN' }, 1, 'refused'],
  [{ code: 'insufficient_funds' }, { type: 'sepa_debit' }, 2, 'retry'],
  [{ code: 'insufficient_funds' }, { type: 'us_bank_account' }, 3, 'final'],
  [{ code: 'debit_not_authorized' }, { type: 'bacs_debit' }, 1, 'final'],
])('%j of %j on try %i is %s', (decline, method, tries, verdict) => {
  expect(verdictOn(decline, { type: 'card', ...method }, tries)).toBe(verdict);
});
