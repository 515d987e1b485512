import { expect, it } from 'vitest';
import { stripeAmount } from '../../shared/integrations/stripe/amounts.ts';
import { stripeLines, subtotalOf } from '../../shared/integrations/stripe/lines.ts';

const at = '2040-04-01T00:00:00.000Z';
const line = (amount) => ({ kind: 'fee', description: 'x', fromTimestamp: at, untilTimestamp: at, amount });

it.each([
  ['19.99', 'USD', 1999],
  ['-0.07', 'EUR', -7],
  ['500', 'JPY', 500],
  ['1.234', 'KWD', 1230],
  ['1.235', 'KWD', 1240],
  ['5', 'ISK', 500],
  ['5', 'UGX', 500],
  ['10.45', 'HUF', 1045],
  ['800.45', 'TWD', 80045],
  ['-0.40', 'MGA', 0],
])('gives Stripe %s %s as %i', (amount, currency, expected) => {
  expect(stripeAmount(amount, currency)).toBe(expected);
});

it('makes up for rounding where Stripe has fewer places', () => {
  const lines = stripeLines({ lines: ['1.40', '1.40'].map(line), currency: 'MGA', total: '2.80', amountDue: '2.80' });
  expect(lines.map(({ amount }) => amount)).toEqual([1, 1, 1]);
});

it.each([
  [250, 0, 'x'],
  [251, 0, '2 more lines'],
  [249, 3, 'x'],
  [250, 3, '2 more lines'],
  [900, 3, '652 more lines'],
])('fits %i lines and a credit of %i into 250', (length, credit, last) => {
  const invoice = { currency: 'USD', total: String(length), amountDue: String(length - credit) };
  const lines = stripeLines({ ...invoice, lines: Array.from({ length }, () => line('1.00')) });
  expect([lines.length, subtotalOf(lines)]).toEqual([250, (length - credit) * 100]);
  expect(lines.at(credit ? -2 : -1).description).toBe(last);
});
