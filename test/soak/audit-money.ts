// The laws of money, judged by what the API shows and by what was acknowledged.
import assert from 'node:assert/strict';
import { findingsIn } from '../../infra/cli/audit/findings.ts';
import { cents, centsIn, stands } from './audit-invoices.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';

const inState = (invoices, wanted) => invoices.filter(({ state }) => state === wanted);
const centsOfRefunds = (refunds) => refunds.reduce((all, refund) => all + refund.cents, 0);
const netOwed = ({ owed, credit }) => cents(owed) - cents(credit);
const bySubscription = (invoices) =>
  Map.groupBy(
    invoices.filter(({ subscriptionID }) => subscriptionID),
    ({ subscriptionID }) => subscriptionID,
  );

/** Law 1. The audit of Stripe ties each paid invoice to a charge or to the vendor's mark. */
function theBooksBalance({ ledger, invoices, balance }) {
  const [paid, refunded, owed] = [balance.paid, balance.refunded, balance.owed].map(cents);
  assertCount('cents paid', paid, centsIn(inState(invoices, 'paid'), 'amountDue'));
  assertCount('cents refunded', refunded, centsOfRefunds(ledger.refunds));
  assertCount('cents owed', owed, centsIn(inState(invoices, 'open'), 'amountDue'));
  assertCount('cents billed', centsIn(invoices.filter(stands), 'total'), paid - refunded + netOwed(balance));
}

function marksAreAsAcknowledged({ ledger, invoices }) {
  for (const [id, state] of ledger.marks) assert.equal(invoices.find((one) => one.id === id).state, state, id);
  const voided = [...ledger.marks].flatMap(([id, state]) => (state === 'void' ? id : []));
  assertSame(idsOf(inState(invoices, 'void')), voided);
}

function refundsAreAsAcknowledged({ ledger, invoices }) {
  const refunds = invoices.filter(({ refundOf, lines }) => refundOf || lines.some(({ kind }) => kind === 'refund'));
  const kindsOf = (lines) => lines.map(({ kind }) => kind).join();
  assertSame(
    refunds.map(({ id, refundOf, total, lines }) => `${id} of ${refundOf}: ${-cents(total)} ${kindsOf(lines)}`),
    ledger.refunds.map((refund) => `${refund.id} of ${refund.of}: ${refund.cents} refund`),
  );
  for (const { id, number, state, amountDue, amountPaid, amountRefunded } of invoices) {
    const [paid, refunded] = [cents(amountPaid), cents(amountRefunded)];
    assertCount(`cents paid of invoice ${number}`, paid, state === 'paid' ? cents(amountDue) : 0);
    const own = ledger.refunds.filter(({ of }) => of === id);
    assertCount(`cents refunded of invoice ${number}`, refunded, centsOfRefunds(own));
    assert.ok(refunded <= paid, `${amountRefunded} of invoice ${number} is refunded, and ${amountPaid} was paid`);
  }
}

/**
 * Each invoice takes all the carried credit that it can. A void returns its credit at one moment between the sending and
 * the answer, so this follows every order that those allow, and one of them must give each amount due and the balance.
 */
function creditIsCarried({ ledger, invoices, balance }) {
  const usedBy = ({ total, amountDue }) => cents(total) - cents(amountDue);
  const returns = inState(invoices, 'void')
    .filter((invoice) => usedBy(invoice) > 0)
    .map((invoice) => {
      // A further invoice commits with its void.
      const further = invoices.find(({ correctionOf }) => correctionOf === invoice.id);
      const last = further && further.number - 1;
      const { after, by } = further ? { after: last, by: last } : ledger.returns.get(invoice.id);
      return { after, by, amount: usedBy(invoice) };
    });

  // An order is known by the returns that are still to come, and `carried` counts them all as made.
  let [orders, carried] = [[returns], returns.reduce((all, { amount }) => all + amount, 0)];
  const nameOf = (toCome) => toCome.map((one) => returns.indexOf(one)).join();
  const creditIn = (toCome) => toCome.reduce((credit, { amount }) => credit - amount, carried);
  for (const invoice of invoices.toSorted((a, b) => a.number - b.number)) {
    const { number, total, amountDue, refundOf } = invoice;
    for (const one of returns.filter(({ after }) => after < number)) {
      const made = orders.map((toCome) => toCome.filter((other) => other !== one));
      const possible = one.by < number ? made : [...made, ...orders];
      orders = [...new Map(possible.map((toCome) => [nameOf(toCome), toCome])).values()];
    }
    const dues = orders.map((toCome) => Math.max(0, cents(total) - creditIn(toCome)));
    orders = orders.filter((_, index) => dues[index] === cents(amountDue));
    assert.ok(orders.length > 0, `${amountDue} is due on invoice ${number}, not ${dues.join(' or ')} cents`);
    if (!refundOf) carried -= usedBy(invoice);
  }
  assertCount('cents of credit', cents(balance.credit), carried);
}

/** Law 3. */
function noMoneyComesFromNothing({ invoices }) {
  for (const [id, own] of bySubscription(invoices)) {
    const billed = centsIn(own.filter(stands), 'total');
    assert.ok(billed >= 0, `${id} is billed ${billed} cents`);
  }
}

/** A month's credit is held back only as far as it was never paid for, or has been paid back. */
function onlyForgivenUsageIsKept({ invoices }) {
  const linesIn = (some, test) => some.flatMap(({ lines }) => lines.filter(test));
  for (const [id, own] of bySubscription(invoices)) {
    const kept = linesIn(own.filter(stands), ({ kind }) => kind === 'other');
    const voided = linesIn(inState(own, 'void'), ({ kind, amount }) => kind !== 'fee' && amount > 0);
    const [found, most] = [centsIn(kept, 'amount'), centsIn(voided, 'amount') + centsIn(own, 'amountRefunded')];
    assert.ok(found <= most, `${id} keeps ${found} cents of returned usage, and at most ${most} were forgiven`);
  }
}

function furtherInvoicesHaveACause({ invoices }) {
  for (const { number, correctionOf, subscriptionID } of invoices.filter((one) => one.correctionOf)) {
    const cause = invoices.find((one) => one.id === correctionOf && one.subscriptionID === subscriptionID);
    const isGivenBack = cause && (!stands(cause) || cents(cause.amountRefunded) > 0);
    assert.ok(isGivenBack, `invoice ${number} corrects none of its subscription that was voided or refunded`);
  }
}

function theAuditCommandFindsNothing(book) {
  const findings = findingsIn(book);
  assert.ok(findings.length === 0, findings.join('; '));
}

const LAWS = [
  theBooksBalance,
  marksAreAsAcknowledged,
  refundsAreAsAcknowledged,
  creditIsCarried,
  noMoneyComesFromNothing,
  onlyForgivenUsageIsKept,
  furtherInvoicesHaveACause,
  theAuditCommandFindsNothing,
];

/** Laws 2 and 3, of two accounts that did the same in different orders. */
function orderMakesNoDifference(twins) {
  const billedTo = ({ invoices }) => centsIn([...bySubscription(invoices.filter(stands)).values()].flat(), 'total');
  for (const book of twins) assertCount(`cents billed to ${book.ledger.id}`, billedTo(book), cents(book.ledger.billed));
  const [before, after] = twins.map(({ balance }) => netOwed(balance));
  assertCount('cents owed less credit in the later order', after, before);
}

export async function auditMoney(books, { check }) {
  for (const book of books) for (const law of LAWS) await check(`${book.ledger.id}: ${law.name}`, () => law(book));
  for (const [tale, twins] of Map.groupBy(books, ({ ledger }) => ledger.tale))
    if (tale) await check(`${tale}: ${orderMakesNoDifference.name}`, () => orderMakesNoDifference(twins));

  const invoices = books.flatMap((book) => book.invoices);
  const voids = inState(invoices, 'void').filter(({ subscriptionID }) => subscriptionID);
  const corrected = new Set(invoices.map(({ correctionOf }) => correctionOf));
  return {
    subscriptionVoids: voids.length,
    voidsThatReturnedCredit: voids.filter(({ total, amountDue }) => total !== amountDue).length,
    correctedVoids: voids.filter(({ id }) => corrected.has(id)).length,
    refundInvoices: invoices.filter(({ refundOf }) => refundOf).length,
    correctedRefunds: inState(invoices, 'paid').filter(({ id }) => corrected.has(id)).length,
  };
}
