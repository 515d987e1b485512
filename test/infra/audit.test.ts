// The command itself runs on a release's data, in `test/format/mid-period.test.ts`.
import { expect, it } from 'vitest';
import { findingsIn } from '../../infra/cli/audit/findings.ts';
import { buyerOf, yearly } from '../support/buyer.ts';

/** A year is paid, raised and taken back, and the rise is voided. */
function books() {
  const buyer = buyerOf({ year: yearly(900), vast: yearly(9000) });
  buyer.vendor.take('year');
  buyer.pay(1);
  for (const plan of ['vast', 'year']) {
    buyer.wait(1);
    buyer.vendor.take(plan, { when: 'now' });
  }
  buyer.void(2);
  buyer.refund(1, 10);
  return buyer.account.look();
}

it('finds nothing in books that are right', () => {
  expect(findingsIn(books())).toEqual([]);
});

it('names each sum that differs', () => {
  const { invoices, balance } = books();
  expect(findingsIn({ invoices, balance: { ...balance, paid: '899.00' } })).toEqual([
    'the books do not balance: 890.00 USD is billed by its invoices, and 889.00 USD by its balance',
    'the books do not balance: 900.00 USD is paid by its invoices, and 899.00 USD by its balance',
  ]);
});

it('names numbers that are missing or doubled', () => {
  const { invoices, balance } = books();
  const renumbered = invoices.map((invoice, index) => ({ ...invoice, number: [2, 3, 3, 7, 8][index] }));
  expect(findingsIn({ invoices: renumbered, balance })).toEqual([
    'invoice number 1 is missing',
    'invoice number 3 is there twice',
    'invoice numbers 4 to 6 are missing',
  ]);
});

it('names a credit for voided time that no further invoice has taken back', () => {
  const { invoices, balance } = books();
  expect(findingsIn({ invoices: invoices.filter(({ correctionOf }) => !correctionOf), balance }).at(-1)).toMatch(
    /^invoice 3 credits 8950.68 USD for time that the voided invoice 2 had charged/,
  );
});
