// A month that is invoiced can still change. It is then priced again, and the difference is billed.

import { inMinorUnits } from '../basics/currency.ts';
import { type Amount, atLeastZero, Decimal, least, sum } from '../basics/money.ts';

/** What has been invoiced of one month's usage, over all of a subscription's runs. */
export interface InvoicedMonth {
  /** Absent where an earlier release invoiced it. Its units then go back at their price. */
  from?: number;
  /** The sum of its usage lines. */
  usage: string;
  minimum: string;
  usageCredit: string;
  /** What of its price has been voided or refunded. */
  forgiven: string;
  /** Of `forgiven`: what only brought the usage up to the minimum, and so covers no later usage. */
  forgivenMinimum: string;
}

/** By each month's end. */
export type InvoicedMonths = Readonly<Record<string, InvoicedMonth>>;

/** What one invoice billed for each month, and how much of that was up to the minimum. By the month's end. */
export type MonthAmounts = Readonly<Record<string, { amount: string; minimum: string }>>;

const NOTHING: InvoicedMonth = { usage: '0', minimum: '0', usageCredit: '0', forgiven: '0', forgivenMinimum: '0' };
const FIGURES = ['usage', 'minimum', 'usageCredit', 'forgiven', 'forgivenMinimum'] as const;

export type MonthChange = Partial<Record<(typeof FIGURES)[number], Amount | Decimal>> & { from?: number };

/** What a month is billed beside its usage lines. */
export interface Adjustments {
  minimum: Decimal;
  credit: Decimal;
  /** No credit returns money that was never paid, or has been returned already. */
  unreturned: Decimal;
}

/** Measured against the lines as they are shown, so that the invoice comes to the minimum to the cent. */
function adjustmentsOf(month: InvoicedMonth, currency: string): Adjustments {
  const { usage, minimum, usageCredit, forgiven, forgivenMinimum } = month;
  const above = atLeastZero(Decimal(usage)).minus(minimum);
  const [short, credit] = [atLeastZero(above.neg()), least(atLeastZero(above), usageCredit).neg()];
  const price = sum([usage, inMinorUnits(short, currency), inMinorUnits(credit, currency)]);
  const leastLeft = least(
    atLeastZero(price).minus(forgiven),
    Decimal(inMinorUnits(short, currency)).minus(forgivenMinimum),
  );
  return { minimum: short, credit, unreturned: atLeastZero(leastLeft.neg()) };
}

/** Adds to one month's figures, and says what that changes of its adjustments. */
export function repriced(
  months: InvoicedMonths,
  monthUntil: number,
  change: MonthChange,
  currency: string,
): { months: InvoicedMonths; difference: Adjustments } {
  const { [monthUntil]: before = { ...NOTHING, from: change.from }, ...others } = months;
  const after = { ...before };
  for (const name of FIGURES) after[name] = sum([before[name], change[name] ?? 0]).toFixed();

  const [old, next] = [adjustmentsOf(before, currency), adjustmentsOf(after, currency)];
  // What has been invoiced was rounded, and the lines must still add up.
  const differenceIn = (part: keyof Adjustments): Decimal =>
    old[part].eq(0) ? next[part] : Decimal(inMinorUnits(next[part], currency)).minus(inMinorUnits(old[part], currency));
  return {
    months: FIGURES.every((name) => after[name] === '0') ? others : { ...others, [monthUntil]: after },
    difference: {
      minimum: differenceIn('minimum'),
      credit: differenceIn('credit'),
      unreturned: differenceIn('unreturned'),
    },
  };
}
