// Short words for one account in memory. April has 30 days, so shares of it are round.
import assert from 'node:assert/strict';
import { DAY } from '../../shared/domain/basics/time.ts';
import { MemoryAccount } from './memory-account.ts';
import { APRIL } from './shop.ts';

export const monthly = (price, entitlements = {}, more = {}) => ({
  interval: 'month',
  price,
  selfService: true,
  entitlements,
  ...more,
});
export const yearly = (price, entitlements, more) => monthly(price, entitlements, { interval: 'year', ...more });
export const addOn = (price, entitlements) => ({ addOn: true, selfService: true, price, entitlements });
export const PER_SEAT = { seats: { limit: 1, perQuantity: true } };

const fileWith = (plans, more) => ({
  entitlementTypes: { seats: { kind: 'capacity' }, calls: { kind: 'quota' } },
  plans: { free: { default: true, entitlements: { seats: 1, calls: { limit: 20, reset: 'day' } } }, ...plans },
  ...more,
});

export function buyerOf(plans, { now = APRIL, ...more } = {}) {
  const account = new MemoryAccount(fileWith(plans, more), now);
  const done = (request) => {
    const { status, body } = account.send(request);
    assert.equal(status, 200, JSON.stringify(body));
    return body;
  };
  const acting = (by) => ({
    take: (plan, body) => done({ kind: 'take', by, plan, body }),
    statusOf: (plan, body) => account.send({ kind: 'take', by, plan, body }).status,
    leave: (plan, when) => done({ kind: 'leave', by, plan, when }),
    modify: (body) => done({ kind: 'modify', by, id: [...account.subscriptions.keys()].at(-1), body }),
    cancel: () => acting(by).modify({ status: 'inactive' }),
  });
  const buyer = {
    account,
    vendor: acting('vendor'),
    customer: acting('customer'),
    edit: (edited) => account.edit(fileWith({ ...plans, ...edited }, more)),
    wait: (days) => account.passTo(account.now + Math.round(days * DAY)),
    use: (entitlementType, members) => account.send({ kind: 'use', body: { entitlementType, ...members } }).status,
    budget: (amount) => done({ kind: 'budget', type: 'calls', amount }),
    pay: (number) => done({ kind: 'mark', number, state: 'paid' }),
    void: (number) => done({ kind: 'mark', number, state: 'void' }),
    refund: (number, amount) => done({ kind: 'refund', number, body: { amount } }),
    plan: () => account.plans()[0],
    access: (type) => account.look().access.find(({ entitlementType }) => entitlementType === type),
    invoices: () => account.look().invoices,
    totals: () => buyer.invoices().map(({ total }) => Number(total)),
    /** What is billed in all, and the balance's members that are not 0. */
    books() {
      const { invoices, balance } = account.look();
      const cents = invoices.reduce(
        (sum, { state, total }) => sum + (state === 'void' ? 0 : Math.round(total * 100)),
        0,
      );
      const sums = Object.entries(balance).flatMap(([name, amount]) =>
        Number(amount) ? [[name, Number(amount)]] : [],
      );
      return { billed: cents / 100, ...Object.fromEntries(sums) };
    },
  };
  return buyer;
}
