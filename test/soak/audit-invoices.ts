import assert from 'node:assert/strict';
import { Decimal, sum } from '../../shared/domain/basics/money.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { assertCount, assertSame } from './findings.ts';

export const cents = (amount) => Decimal(amount).times(100).round(0, Decimal.roundHalfUp).toNumber() + 0;

const isUsage = ({ kind }) => kind === 'usage';
const totalOf = (items, member) => sum(items.map((item) => item[member]));
export const centsIn = (items, member) => cents(totalOf(items, member));
export const stands = ({ state }) => state !== 'void';
const daysOf = ({ fromTimestamp, untilTimestamp }) => (Date.parse(untilTimestamp) - Date.parse(fromTimestamp)) / DAY;
const linesOf = (invoices) =>
  invoices.flatMap(({ lines, subscriptionID }) => lines.map((line) => ({ ...line, subscriptionID })));

function numbersHaveNoGaps({ invoices }) {
  const numbers = invoices.map(({ number }) => number);
  const expected = invoices.map((_, index) => index + 1);
  assertSame(numbers, expected);
}

function totalsAddUp({ invoices }) {
  for (const { number, lines, total } of invoices)
    assertCount(`cents as the total of invoice ${number}`, cents(total), centsIn(lines, 'amount'));
}

function eachOtherChargeIsOneLine({ invoices, charges }) {
  const named = (items) =>
    items
      .filter((item) => !isUsage(item))
      .map(({ kind, plan, fromTimestamp, untilTimestamp, amount }) =>
        [kind, plan, fromTimestamp, untilTimestamp, cents(amount)].join(' '),
      );
  assertSame(named(linesOf(invoices)), named(charges));
}

function usageLinesAreTheirCharges({ invoices, charges }) {
  const grouped = (items) =>
    Object.groupBy(items.filter(isUsage), (item) => `${item.subscriptionID} ${item.plan} ${item.entitlementType}`);
  const [billed, charged] = [grouped(linesOf(invoices)), grouped(charges)];
  for (const name of Object.keys({ ...billed, ...charged })) {
    const [lines, own] = [billed[name] ?? [], charged[name] ?? []];
    assertCount(`units invoiced of ${name}`, totalOf(lines, 'quantity').toFixed(), totalOf(own, 'quantity').toFixed());
    // Each line is rounded to a cent.
    const difference = totalOf(lines, 'amount').minus(totalOf(own, 'amount'));
    assert.ok(difference.abs().lte(Decimal('0.005').times(lines.length)), `the lines of ${name} are ${difference} off`);
  }
}

/** A fee counts 1 for its time, and a credit for unused time -1. A void invoice's count nothing. */
function noTimeIsBilledTwice({ invoices }) {
  const fees = linesOf(invoices.filter(stands)).filter(({ kind }) => kind === 'fee');
  for (const own of Object.values(Object.groupBy(fees, (fee) => `${fee.subscriptionID} ${fee.plan === 'boost'}`))) {
    for (const at of new Set(own.flatMap((fee) => [fee.fromTimestamp, fee.untilTimestamp]))) {
      const covering = own.filter(({ fromTimestamp, untilTimestamp }) => fromTimestamp <= at && at < untilTimestamp);
      const times = covering.reduce((net, { amount }) => net + Math.sign(amount), 0);
      assert.ok(times === 0 || times === 1, `${own[0].subscriptionID} is billed ${times} times for ${at}`);
      // One credit may still be larger than the one fee that it answers. Each line is rounded to a cent.
      const mostRate = sum(covering.map((fee) => Decimal(fee.amount).plus('0.005').div(daysOf(fee))));
      assert.ok(mostRate.gte(0), `${own[0].subscriptionID} is billed ${mostRate.toFixed(2)} a day for ${at}`);
    }
  }
}

/** The service adds only the Dashboard's credit notes, and what it forgives for being too small to charge. */
function oneOffsAreAsAcknowledged({ ledger, invoices }) {
  const lines = linesOf(invoices).filter(({ kind, subscriptionID }) => kind === 'other' && !subscriptionID);
  const isRest = ({ description, amount }) =>
    description.includes('too small to collect') && amount < 0 && amount > -0.5;
  const billed = lines.filter((line) => !isRest(line)).map(({ amount }) => cents(amount));
  const notes = [...ledger.atStripe.values()].flatMap((act) => (act === 'credit' ? -100 : []));
  assertSame(billed, [...ledger.oneOffs.map(cents), ...notes]);
}

const RULES = [
  numbersHaveNoGaps,
  totalsAddUp,
  eachOtherChargeIsOneLine,
  usageLinesAreTheirCharges,
  noTimeIsBilledTwice,
  oneOffsAreAsAcknowledged,
];

/** Once everything has ended, invoices equal the charges. */
export async function auditInvoices(books, { check }) {
  for (const book of books) for (const rule of RULES) await check(`${book.ledger.id}: ${rule.name}`, () => rule(book));
  const invoices = books.flatMap((book) => book.invoices);
  const lines = linesOf(invoices);
  return {
    invoices: invoices.length,
    usageLines: lines.filter(isUsage).length,
    creditsForUnusedTime: lines.filter(({ kind, amount }) => kind === 'fee' && amount < 0).length,
  };
}
