// Makes the lines of a bill's invoice, from its fees and from the statements of its usage.

import { inMinorUnits } from '../basics/currency.ts';
import { DEFAULT_CURRENCY, Decimal, sum } from '../basics/money.ts';
import type { Period } from '../catalogue/periods.ts';
import type { Bill, UsageDue } from '../fees/bill.ts';
import type { Subscription } from '../subscriptions/record.ts';
import { type Draft, draftOf, type Entry, feeEntries, unreturnedEntry, usageLine } from './lines.ts';
import { type Adjustments, type InvoicedMonths, type MonthAmounts, repriced } from './months.ts';
import { type Statement, type StatementLine, withLine } from './statement.ts';

export interface BillDraft extends Draft {
  /** The subscription's months once it is issued. */
  months: InvoicedMonths;
  monthAmounts: MonthAmounts;
}

/** Whether a bill takes a statement: its own month's, and any from before that a late refund has begun. */
export function isDueWith({ subscriptionId, usage }: Bill, statement: Statement): boolean {
  if (!usage || statement.subscriptionId !== subscriptionId) return false;
  return statement.run < usage.run || (statement.run === usage.run && statement.monthUntil <= usage.monthUntil);
}

/** A refund of units after a plan's last invoice has no bill to wait for, and gets this one. */
export function lateRefundsBill(subscription: Subscription, now: number): Bill | undefined {
  const { id: subscriptionId, invoicing, base, currency = DEFAULT_CURRENCY } = subscription;
  if (!invoicing || invoicing.month) return undefined;
  // Past the run that refunds go on, so that it takes their statements of every month.
  const whole = { run: invoicing.run + 2, monthUntil: now, from: now, until: now };
  const usage = { ...whole, plan: base.planName, minimum: '0', usageCredit: '0' };
  return { subscriptionId, number: 0, at: now, currency, biller: 'invoice', fees: [], usage };
}

function inOrder(a: StatementLine, b: StatementLine): number {
  const nameOf = ({ entitlementType, plan, unit, units }: StatementLine): string =>
    [entitlementType, plan, unit, units].join();
  return Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)) || Decimal(b.unitPrice).cmp(a.unitPrice);
}

/** The month that is due first, whether or not it has usage, and then earlier ones. */
function linesByMonth(due: UsageDue, statements: readonly Statement[]): [monthUntil: number, lines: StatementLine[]][] {
  const lines = statements
    .flatMap(({ lines, monthUntil }) => lines.map((line) => ({ ...line, month: line.month ?? monthUntil })))
    .reduce(withLine, []);
  const earlier = lines.flatMap(({ month }) => (month === undefined || month === due.monthUntil ? [] : [month]));
  return [due.monthUntil, ...new Set(earlier.sort((a, b) => b - a))].map((until) => [
    until,
    lines.filter(({ month }) => month === until).sort(inOrder),
  ]);
}

interface Repricing extends Period {
  difference: Adjustments;
}

/** One line of each kind, however many months it is for, since each is an item in the invoice's transaction. */
function adjustmentEntries(
  repricings: readonly Repricing[],
  plan: string,
  words: Record<'minimum' | 'credit', string>,
): Entry[] {
  const sumOf = (part: keyof Adjustments): Period & { amount: Decimal } => {
    const own = repricings.filter(({ difference }) => !difference[part].eq(0));
    const [from, until] = [Math.min(...own.map((one) => one.from)), Math.max(...own.map((one) => one.until))];
    return { from, until, amount: sum(own.map(({ difference }) => difference[part])) };
  };
  const { amount: unreturned, ...period } = sumOf('unreturned');
  const entries: Entry[] = [
    { kind: 'minimum', plan, description: words.minimum, ...sumOf('minimum') },
    { kind: 'credit', plan, description: words.credit, ...sumOf('credit') },
    unreturnedEntry(unreturned, period),
  ];
  return entries.filter(({ amount }) => !amount.eq(0));
}

/** A month has several stretches where its plan was left and taken again. A later one may undo an earlier one's lines. */
function ownEntries(own: Repricing, { plan, keptUntil }: UsageDue): Entry[] {
  const { minimum, credit } = own.difference;
  const words = {
    minimum: minimum.lt(0) ? "Minimum on this month's earlier invoice, given back" : 'Up to the minimum for usage',
    credit: credit.gt(0) ? "Usage credit on this month's earlier invoice, taken back" : 'Usage credit',
  };
  return adjustmentEntries([own], plan, words).map((entry) =>
    entry.kind === 'minimum' || entry.kind === 'credit'
      ? { ...entry, until: keptUntil?.[entry.kind] ?? entry.until }
      : entry,
  );
}

const EARLIER_WORDS = {
  minimum: 'Minimum of an earlier month, priced again',
  credit: 'Usage credit of an earlier month, priced again',
};

export function draftBill(bill: Bill, statements: readonly Statement[], invoiced: InvoicedMonths): BillDraft {
  const { usage: due, currency } = bill;
  const fees = draftOf(feeEntries(bill, bill.at), bill);
  if (!due) return { ...fees, months: invoiced, monthAmounts: {} };

  let months = invoiced;
  const monthAmounts: Record<string, MonthAmounts[string]> = {};
  const priced = linesByMonth(due, statements).map(([until, lines]) => {
    const isOwn = until === due.monthUntil;
    const from = isOwn ? undefined : months[until]?.from;
    const period = from === undefined ? { from: due.from, until: due.until } : { from, until };
    const usage = sum(
      lines.map(({ amount, biller }) => (biller === 'invoice' ? inMinorUnits(amount, currency) : amount)),
    );
    const added = isOwn && { from: due.from, minimum: due.minimum, usageCredit: due.usageCredit };
    const { difference, ...after } = repriced(months, until, { usage, ...added }, currency);
    months = after.months;
    const amount = sum([usage, ...Object.values(difference).map((part) => inMinorUnits(part, currency))]);
    if (!amount.eq(0))
      monthAmounts[until] = { amount: amount.toFixed(), minimum: inMinorUnits(difference.minimum, currency) };
    const shown = lines.filter((line) => line.biller === 'invoice' && Number(line.amount) !== 0);
    return { ...period, difference, lines: shown.map((line) => usageLine(line, period, currency)) };
  });

  const entries = [
    ...priced.slice(0, 1).flatMap((own) => ownEntries(own, due)),
    ...adjustmentEntries(priced.slice(1), due.plan, EARLIER_WORDS),
  ];
  const adjusted = draftOf(entries, bill);
  return {
    lines: [...fees.lines, ...priced.flatMap(({ lines }) => lines), ...adjusted.lines],
    charges: [...fees.charges, ...adjusted.charges],
    months,
    monthAmounts,
  };
}
