// What can be wrong with one account's books, judged by nothing but what the API shows.
import type { Balance, Invoice, InvoiceLine } from '../../../shared/client/types.ts';
import { inMinorUnits, placesOf } from '../../../shared/domain/basics/currency.ts';
import { groupBy } from '../../../shared/domain/basics/groups.ts';
import { Decimal, sum } from '../../../shared/domain/basics/money.ts';
import { isPaidOut } from '../../../shared/domain/ledger/book.ts';

export interface Books {
  balance: Balance;
  invoices: readonly Invoice[];
}

const stands = ({ state }: Invoice): boolean => state !== 'void';

function imbalances({ balance, invoices }: Books): string[] {
  const { currency, paid, refunded, owed, credit } = balance;
  const sumOf = (test: (invoice: Invoice) => unknown, member: 'total' | 'amountDue' | 'amountPaid'): Decimal =>
    sum(invoices.filter(test).map((invoice) => invoice[member]));
  const comparisons: [what: string, ofInvoices: Decimal, inBalance: Decimal][] = [
    ['billed', sumOf(stands, 'total'), sum([paid, owed]).minus(sum([refunded, credit]))],
    ['paid', sumOf(stands, 'amountPaid'), Decimal(paid)],
    ['refunded', sumOf(isPaidOut, 'total').neg(), Decimal(refunded)],
    ['owed', sumOf(({ state }) => state === 'open', 'amountDue'), Decimal(owed)],
  ];
  const shown = (amount: Decimal): string => `${inMinorUnits(amount, currency)} ${currency}`;
  return comparisons
    .filter(([, ofInvoices, inBalance]) => !ofInvoices.eq(inBalance))
    .map(
      ([what, ofInvoices, inBalance]) =>
        `the books do not balance: ${shown(ofInvoices)} is ${what} by its invoices, and ${shown(inBalance)} by its balance`,
    );
}

function gaps({ invoices }: Books): string[] {
  const numbers = invoices.map(({ number }) => number).sort((a, b) => a - b);
  return numbers.flatMap((number, index) => {
    const expected = (numbers[index - 1] ?? 0) + 1;
    if (number < expected) return [`invoice number ${number} is there twice`];
    if (number === expected) return [];
    return [
      number === expected + 1
        ? `invoice number ${expected} is missing`
        : `invoice numbers ${expected} to ${number - 1} are missing`,
    ];
  });
}

/** A fee line: an amount over a stretch of time. */
interface Stretch {
  invoice: Invoice;
  from: number;
  until: number;
  amount: Decimal;
}

function stretchesOf(invoice: Invoice): Stretch[] {
  const stretchOf = ({ fromTimestamp, untilTimestamp, amount }: InvoiceLine): Stretch => ({
    invoice,
    from: Date.parse(fromTimestamp),
    until: Date.parse(untilTimestamp),
    amount: Decimal(amount),
  });
  return invoice.lines
    .filter(({ kind }) => kind === 'fee')
    .map(stretchOf)
    .filter(({ from, until }) => from < until);
}

/** Whether a credit gives back this charge's time: it begins within it, and has its rate but for rounding. */
function givesBack(credit: Stretch, charge: Stretch): boolean {
  if (!charge.amount.gt(0) || credit.from < charge.from || credit.from >= charge.until) return false;
  const [creditTime, chargeTime] = [credit.until - credit.from, charge.until - charge.from];
  const difference = charge.amount.times(creditTime).plus(credit.amount.times(chargeTime)).abs();
  return difference.lte(Decimal(creditTime + chargeTime).times(`1e-${placesOf(credit.invoice.currency)}`));
}

/** Credits for unused time that only a voided invoice had charged, each with that charge. */
function unbackedCredits(ofSubscription: readonly Invoice[]): [credit: Stretch, voided: Stretch][] {
  const all = ofSubscription.flatMap(stretchesOf).sort((a, b) => a.from - b.from);
  const unused = new Set(all.filter(({ invoice }) => stands(invoice)));
  return [...unused].flatMap((credit): [Stretch, Stretch][] => {
    if (!credit.amount.lt(0)) return [];
    const backing = [...unused].find((charge) => givesBack(credit, charge));
    if (backing) unused.delete(backing);
    const voided = backing ? undefined : all.find((charge) => !stands(charge.invoice) && givesBack(credit, charge));
    return voided ? [[credit, voided]] : [];
  });
}

/** A later one-off invoice of the same amount has taken such a credit back. */
function creditsFromVoids({ invoices }: Books): string[] {
  const oneOffs = new Set(invoices.filter((invoice) => stands(invoice) && !invoice.subscriptionID));
  const bySubscription = groupBy(invoices, ({ subscriptionID = '' }) => subscriptionID);
  return [...bySubscription.values()].flatMap(unbackedCredits).flatMap(([{ invoice, amount }, voided]) => {
    const remedy = [...oneOffs].find(({ number, total }) => number > invoice.number && amount.neg().eq(total));
    if (remedy && oneOffs.delete(remedy)) return [];
    const credit = `${inMinorUnits(amount.neg(), invoice.currency)} ${invoice.currency}`;
    return [
      `invoice ${invoice.number} credits ${credit} for time that the voided invoice ${voided.invoice.number} had charged; a one-off invoice of ${credit} takes it back`,
    ];
  });
}

export function findingsIn(books: Books): string[] {
  return [imbalances, gaps, creditsFromVoids].flatMap((check) => check(books));
}
