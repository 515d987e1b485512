import assert from 'node:assert/strict';
import { cents, centsIn } from './audit-invoices.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';

function auditInvoice({ id, state, amountDue }, all, { card, marks }, netOf) {
  // A spare empty draft is inert, and is deleted when the invoice closes.
  const copies = all.filter(({ status, lines }) => state !== 'open' || status !== 'draft' || lines.length > 0);
  // One that is voided or lowered to nothing in time is never sent.
  if (copies.length === 0 && (cents(amountDue) === 0 || state === 'void')) return;
  // A void's credit notes are void too.
  const shown = copies.map((copy) => `${state === 'void' ? '' : netOf(copy)} ${copy.status}`);
  assert.deepEqual(shown, [`${state === 'void' ? '' : cents(amountDue)} ${state}`]);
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
  const notes = stripe.all('credit_note').filter(({ status }) => status === 'issued');
  const netOf = ({ id, subtotal }) =>
    notes.reduce((left, note) => left - (note.invoice === id ? note.amount : 0), subtotal);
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
      const expected = paid.reduce((total, copy) => total + netOf(copy), 0);
      assertCount('cents paid in the balance', cents(balance.paid), expected);
    });
    await check(`${ledger.id}: money at Stripe${told}`, () => {
      const copies = idsOf(invoices).flatMap((id) => theirs.get(id) ?? []);
      // What the vendor marked paid or paid out, and a tiny amount until Stripe adds it to another, are no money there.
      const elsewhere = copies.reduce(
        (total, copy) => total + (copy.charges > 0 ? -copy.starting_balance : copy.status === 'paid' ? netOf(copy) : 0),
        centsIn(
          invoices.filter(({ payout }) => payout === 'vendor'),
          'total',
        ),
      );
      const { id } = customers.find(({ metadata }) => metadata.grantbook_account === ledger.id);
      assertCount('cents', stripe.money(id), cents(balance.paid) - cents(balance.refunded) - elsewhere);
    });
    for (const invoice of invoices) {
      const copies = theirs.get(invoice.id) ?? [];
      await check(`${ledger.id}: invoice ${invoice.number} at Stripe${told}`, () =>
        auditInvoice(invoice, copies, ledger, netOf),
      );
      theirs.delete(invoice.id);
    }
  }
  await check('invoices that only Stripe has', () => assertSame(theirs.keys(), []));
  return {
    invoicesAtStripe: all.length,
    cardPayments: all.filter(({ charges }) => charges > 0).length,
    creditNotes: stripe.all('credit_note').length,
    refundsAtStripe: stripe.all('refund').length,
    disputes: stripe.all('dispute').length,
    declinedInvoices: all.filter(({ charges, attempt_count }) => charges === 0 && attempt_count > 0).length,
  };
}
