import { expect, it } from 'vitest';
import { resolveConfig } from '../../infra/config/load.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { activeOf } from '../../shared/domain/subscriptions/account.ts';
import { leavePlan } from '../../shared/domain/subscriptions/leave.ts';
import { modifySubscription } from '../../shared/domain/subscriptions/modify.ts';
import { showPlans } from '../../shared/domain/subscriptions/plan-view.ts';
import { takePlan } from '../../shared/domain/subscriptions/take.ts';
import { APRIL, SHOP, withPlans } from '../support/shop.ts';

/** An account in memory, and the two who can act on it. */
function accountOf(file = SHOP) {
  const [config, records, history] = [resolveConfig(file), new Map(), {}];
  const account = { now: APRIL, items: () => showPlans(plans().inForce, config, account.now) };
  const plans = () => ({
    inForce: activeOf([...records.values()], account.now),
    cutShort: [...records.values()].findLast(({ end }) => end?.resumableUntil),
    history,
  });
  const save = (changed) => {
    if (changed) {
      records.set(changed.record.id, changed.record);
      history[changed.record.base.terms] = true;
    }
    return account.items()[0];
  };
  const acting = (isVendor) => {
    const circumstances = () => ({ config, actor: { isVendor, userId: 'user' }, now: account.now });
    return {
      take: (name, request = {}) => save(takePlan(`s${records.size}`, name, request, plans(), circumstances()).changed),
      leave: (name, when) => save(leavePlan(name, when, plans(), circumstances()).changed),
      modify: (fields) => save(modifySubscription(plans().inForce[0], fields, history, circumstances())),
    };
  };
  return Object.assign(account, { vendor: acting(true), customer: acting(false) });
}

it("keeps the vendor's plans, deals and haste from customers", () => {
  const { customer } = accountOf();
  customer.take('team', { quantity: 2 });
  const attempts = [
    ['private'],
    ['team', { price: 1 }],
    ['team', { entitlements: {} }],
    ['team', { latest: true }],
    ['team', { quantity: 1, when: 'now' }],
    ['solo', { when: 'now' }],
    ['free', { when: 'now' }],
    ['trial'],
  ];
  for (const attempt of attempts) expect(() => customer.take(...attempt)).toThrow('forbidden');
  expect(() => customer.leave('team', 'now')).toThrow('forbidden');
  expect(() => accountOf({ ...SHOP, selfService: false }).customer.take('solo')).toThrow('forbidden');
});

it('gives customers one trial, of quantity 1', () => {
  const account = accountOf();
  expect(() => account.customer.take('trial', { quantity: 2 })).toThrow('conflict');
  expect(account.customer.take('trial').status).toBe('trialing');
  account.now += 14 * DAY;
  expect(() => account.customer.take('trial')).toThrow('conflict');
});

it('keeps a waiting quantity beside an end, and drops both when the plan in force is named', () => {
  const { customer } = accountOf();
  const item = customer.take('team', { quantity: 3 });
  expect(customer.take('team', { quantity: 2 }).next).toEqual({ plan: 'team', quantity: 2 });
  expect(customer.take('free')).toMatchObject({ next: { quantity: 2 }, endsTimestamp: item.periodUntilTimestamp });
  expect(customer.take('team')).toEqual(item);
});

it('lets a change wait that would drop a paid add-on, though the base plan has no fee', () => {
  const { customer } = accountOf();
  customer.take('metered');
  customer.take('boost');
  expect(() => customer.take('hobby', { when: 'now' })).toThrow('forbidden');
  expect(customer.take('hobby')).toMatchObject({ plan: 'metered', next: { plan: 'hobby' } });
});

it('resumes the dearer plan on a return to a cheaper one, and lets the fall wait', () => {
  const { customer } = accountOf();
  customer.take('team');
  customer.modify({ status: 'inactive' });
  expect(customer.take('solo')).toMatchObject({ subscriptionID: 's0', plan: 'team', next: { plan: 'solo' } });
});

it('lets no customer keep a deal that the vendor is ending', () => {
  const { vendor, customer } = accountOf();
  vendor.take('solo', { price: 1 });
  vendor.leave('solo');
  expect(() => customer.take('solo')).toThrow('forbidden');
  customer.modify({ status: 'inactive' });
  expect(customer.take('solo')).toMatchObject({ subscriptionID: 's0', endsTimestamp: '2040-05-01T00:00:00.000Z' });
  expect(() => customer.take('solo')).toThrow('forbidden');
  vendor.modify({ status: 'inactive' });
  expect(customer.take('solo')).toMatchObject({ subscriptionID: 's1', price: '30' });
});

it('resumes what a customer ended while a change of the vendor waited, and keeps that change where it ends a deal', () => {
  for (const [deal, next] of [
    [{}, undefined],
    [{ price: 1 }, { plan: 'solo', quantity: 1 }],
  ]) {
    const { vendor, customer } = accountOf();
    vendor.take('team', deal);
    vendor.take('solo');
    customer.modify({ status: 'inactive' });
    expect(customer.take('team')).toMatchObject({ subscriptionID: 's0', next });
  }
});

it('gives customers no plan for nothing on a subscription that a cloud bills', () => {
  const { vendor, customer } = accountOf();
  vendor.take('solo');
  expect(vendor.modify({ marketplace: 'azure' }).fee).toBe('0');
  for (const plan of ['team', 'boost']) expect(() => customer.take(plan)).toThrow('conflict');
  customer.modify({ status: 'inactive' });
  expect(customer.take('team')).toMatchObject({ subscriptionID: 's1', fee: '60' });
});

it('takes ten add-ons and no more', () => {
  const names = Array.from({ length: 10 }, (_, index) => `extra${index}`);
  const account = accountOf(withPlans(Object.fromEntries(names.map((name) => [name, SHOP.plans.boost]))));
  for (const name of ['solo', ...names]) account.customer.take(name);
  expect(account.items()).toHaveLength(11);
  expect(() => account.customer.take('boost')).toThrow('conflict');
});
