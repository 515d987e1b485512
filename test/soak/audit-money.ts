// The laws of money, judged by what the API shows and by what was acknowledged.
import assert from 'node:assert/strict';
import { findingsIn } from '../../infra/cli/audit/findings.ts';
import { cents, centsIn, stands } from './audit-invoices.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';

const inState = (invoices, wanted) => invoices.filter(({ state }) => state === wanted);
const isPaidOut = ({ refundOf, payout }) => refundOf && payout !== 'failed';
const netOwed = ({ owed, credit }) => cents(owed) - cents(credit);
const bySubscription = (invoices) =>
  Map.groupBy(
    invoices.filter(({ subscriptionID }) => subscriptionID),
    ({ subscriptionID }) => subscriptionID,
  );

/** Law 1. The audit of Stripe ties each paid invoice to a charge or to the vendor's mark. */
function theBooksBalance({ invoices, balance }) {
  const [paid, refunded, owed] = [balance.paid, balance.refunded, balance.owed].map(cents);
  assertCount('cents paid', paid, centsIn(inState(invoices, 'paid'), 'amountDue'));
  assertCount('cents refunded', refunded, 0 - centsIn(invoices.filter(isPaidOut), 'total'));
  assertCount('cents owed', owed, centsIn(inState(invoices, 'open'), 'amountDue'));
  assertCount('cents billed', centsIn(invoices.filter(stands), 'total'), paid - refunded + netOwed(balance));
}

function marksAreAsAcknowledged({ ledger, invoices }) {
  for (const [id, state] of ledger.marks) assert.equal(invoices.find((one) => one.id === id).state, state, id);
  const voided = [...ledger.marks].flatMap(([id, state]) => (state === 'void' ? id : []));
  assertSame(idsOf(inState(invoices, 'void')), voided);
}

/** Any other must have begun at Stripe. The audit of Stripe holds those to the money that is there. */
function refundsAreAsAcknowledged({ ledger, invoices }) {
  const refunds = invoices.filter(({ refundOf, lines }) => refundOf || lines.some(({ kind }) => kind === 'refund'));
  const { ours = [], theirs = [] } = Object.groupBy(refunds, ({ lines }) =>
    /made at Stripe|dispute was lost/.test(lines[0].description) ? 'theirs' : 'ours',
  );
  const kindsOf = (lines) => lines.map(({ kind }) => kind).join();
  assertSame(
    ours.map(({ id, refundOf, total, lines }) => `${id} of ${refundOf}: ${-cents(total)} ${kindsOf(lines)}`),
    ledger.refunds.map((refund) => `${refund.id} of ${refund.of}: ${refund.cents} refund`),
  );
  const causes = new Map(ledger.atStripe);
  for (const { number, refundOf } of theirs)
    assert.ok(causes.delete(refundOf), `nothing at Stripe caused invoice ${number}`);
  for (const { number, refundOf, payout } of refunds) {
    const mayHaveFailed = ledger.atStripe.get(refundOf) === 'bounce';
    assert.ok(
      payout !== 'pending' && (payout !== 'failed' || mayHaveFailed),
      `the payout of invoice ${number} is ${payout}`,
    );
  }
  for (const { id, number, state, amountDue, amountPaid, amountRefunded } of invoices) {
    const [paid, refunded] = [cents(amountPaid), cents(amountRefunded)];
    assertCount(`cents paid of invoice ${number}`, paid, state === 'paid' ? cents(amountDue) : 0);
    const own = refunds.filter(({ refundOf }) => refundOf === id);
    assertCount(`cents refunded of invoice ${number}`, refunded, 0 - centsIn(own, 'total'));
    assert.ok(refunded <= paid, `${amountRefunded} of invoice ${number} is refunded, and ${amountPaid} was paid`);
  }
}

/** In the order of the commits: each invoice takes all the carried credit that it can, and only a new credit lowers one. */
function creditIsCarried({ journal, balance }) {
  const addedBy = (one) => (!one || !stands(one) || isPaidOut(one) ? 0 : cents(one.amountDue) - cents(one.total));
  const latest = new Map();
  let credit = 0;
  for (const [revision, commit] of journal.entries()) {
    assert.ok(commit, `the book's commit ${revision + 1} was not seen`);
    let fresh = 0;
    for (const invoice of commit) {
      const [{ id, number, total, amountDue }, before] = [invoice, latest.get(invoice.id)];
      if (!before) assertCount(`cents due on invoice ${number}`, cents(amountDue), Math.max(0, cents(total) - credit));
      const change = addedBy(invoice) - addedBy(before);
      fresh += before ? Math.min(0, change) : Math.max(0, change);
      credit += change;
      assert.ok(fresh >= 0 && credit >= 0, `invoice ${number} was lowered by credit that was not new`);
      latest.set(id, invoice);
    }
  }
  assertCount('cents of credit', cents(balance.credit), credit);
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
    failedPayouts: invoices.filter(({ payout }) => payout === 'failed').length,
    correctedRefunds: inState(invoices, 'paid').filter(({ id }) => corrected.has(id)).length,
  };
}
