import assert from 'node:assert/strict';
import { cents } from './audit-invoices.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';

function auditInvoice({ id, state, amountDue }, all, { card, marks }) {
  // A spare empty draft is inert, and is deleted when the invoice closes.
  const copies = all.filter(({ status, lines }) => state !== 'open' || status !== 'draft' || lines.length > 0);
  // One that is voided in time is never sent.
  if (cents(amountDue) === 0 || (state === 'void' && copies.length === 0))
    return assertCount('copies of it', copies.length, 0);
  const shown = copies.map(({ subtotal, status }) => `${subtotal} ${status}`);
  assert.deepEqual(shown, [`${cents(amountDue)} ${state}`]);
  const [{ charges, amount_due }] = copies;
  const isCollected = state === 'paid' && amount_due > 0;
  // The vendor's mark of `paid` is taken after Stripe's charge too.
  const expected = isCollected ? (marks.has(id) ? [0, 1] : [1]) : [0];
  assert.ok(expected.includes(charges), `it is ${state}, and the card was charged ${charges} times`);
  assert.ok(state !== 'open' || card !== 'succeeds', 'it is open although the card is good');
}

/** Stripe has each account and each invoice once, in the same state, and took the money once. */
export async function auditStripe(books, { check }, stripe) {
  const [customers, all] = [stripe.customers(), stripe.invoices()];
  const theirs = Map.groupBy(all, ({ metadata }) => metadata.grantbook_invoice);
  await check('customers at Stripe', () => {
    const accounts = customers.map(({ metadata }) => metadata.grantbook_account);
    const expected = books.map(({ ledger }) => ledger.id);
    assertSame(accounts, expected);
  });
  for (const { ledger, invoices, balance, alarms } of books) {
    const told = alarms.map(({ description }) => ` (payment.blocked: ${description})`).join('');
    await check(`${ledger.id}: payments at Stripe`, () => {
      const paid = idsOf(invoices)
        .flatMap((id) => theirs.get(id) ?? [])
        .filter(({ status }) => status === 'paid');
      const expected = paid.reduce((total, { subtotal }) => total + subtotal, 0);
      assertCount('cents paid in the balance', cents(balance.paid), expected);
    });
    for (const invoice of invoices) {
      const copies = theirs.get(invoice.id) ?? [];
      await check(`${ledger.id}: invoice ${invoice.number} at Stripe${told}`, () =>
        auditInvoice(invoice, copies, ledger),
      );
      theirs.delete(invoice.id);
    }
  }
  await check('invoices that only Stripe has', () => assertSame(theirs.keys(), []));
  return {
    invoicesAtStripe: all.length,
    cardPayments: all.filter(({ charges }) => charges > 0).length,
    declinedInvoices: all.filter(({ charges, attempt_count }) => charges === 0 && attempt_count > 0).length,
  };
}
