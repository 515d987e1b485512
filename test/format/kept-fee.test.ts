import { expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { compare } from '../../shared/domain/fees/invoicing.ts';
import { subscriptionOf } from '../../shared/domain/subscriptions/earlier-formats.ts';
import { APRIL } from '../support/shop.ts';

it("gives a return after format 2's cancellation the usage credit that its invoice had left out", () => {
  const month = { from: APRIL, until: APRIL + 30 * DAY };
  const fee = { plan: 'covered', interval: 'month', price: 30, quantity: 1, length: 30 * DAY, ...month };
  const inForce = { ...fee, periodUntil: month.until };
  const { invoicing: cancelled } = subscriptionOf({
    planName: 'covered',
    usageCredit: 30,
    cancelledAt: APRIL + 10 * DAY,
    invoicing: { run: 1, billCount: 2, paid: [{ ...inForce, bill: 1 }] },
  });
  const held = { plan: 'covered', month, fees: [inForce], minimum: 0, usageCredit: 30 };
  const { invoicing: resumed } = compare(cancelled, held, APRIL + 20 * DAY, 'USD');
  expect(compare(resumed, 'fee kept', month.until, 'USD').due.usage.usageCredit).toBe('20');
});
