import { inMinorUnits } from '../basics/currency.ts';
import { DEFAULT_CURRENCY, Decimal, sum } from '../basics/money.ts';
import type { Config } from '../catalogue/config.ts';
import { isPaidOut } from '../ledger/book.ts';
import type { InvoiceView } from '../ledger/invoice.ts';
import { type DirectoryEntry, defaultPlanName, monthlyFeesOf } from './entry.ts';

/** Exact sums, each named `<measure>#<plan, status or month>`. An amount's measure ends in its currency. None is zero. */
export type Totals = Readonly<Record<string, string>>;

export interface Summary {
  accounts: number;
  pastDue: number;
  currency: string;
  monthlyFees: string;
  plans: { plan: string; accounts: number; monthlyFees: string }[];
  months: { month: string; invoiced: string; paid: string }[];
}

export function addTotals(added: readonly Totals[], taken: Totals = {}): Totals {
  const sums = new Map(Object.entries(taken).map(([name, value]) => [name, Decimal(value).neg()]));
  for (const [name, value] of added.flatMap((totals) => Object.entries(totals)))
    sums.set(name, Decimal(value).plus(sums.get(name) ?? 0));
  return Object.fromEntries([...sums].flatMap(([name, value]) => (value.eq(0) ? [] : [[name, value.toFixed()]])));
}

export function totalsOfEntry({ status, plans, currency }: DirectoryEntry): Totals {
  return addTotals([
    { [`status#${status}`]: '1' },
    ...plans.map(({ plan, yearlyFees }) => ({ [`plan#${plan}`]: '1', [`fees ${currency}#${plan}`]: yearlyFees })),
  ]);
}

/** A refund lowers what was paid in its own month. */
export function totalsOfInvoice(invoice: InvoiceView): Totals {
  const { state, issuedTimestamp, currency, total, amountPaid } = invoice;
  if (state === 'void') return {};
  const of = `${currency}#${issuedTimestamp.slice(0, 7)}`;
  return addTotals([
    { [`invoices ${of}`]: '1', [`invoiced ${of}`]: total, [`paid ${of}`]: isPaidOut(invoice) ? total : amountPaid },
  ]);
}

export function showSummary(totals: Totals, config: Config): Summary {
  const { currency = DEFAULT_CURRENCY } = config;
  const fallback = defaultPlanName(config);
  const onFallback = fallback ? { [`plan#${fallback}`]: totals['status#none'] ?? '0' } : {};
  const all = addTotals([totals, onFallback]);
  const read = (measure: string, subject: string): Decimal => Decimal(all[`${measure}#${subject}`] ?? 0);
  const subjectsOf = (measure: string): string[] =>
    Object.keys(all)
      .flatMap((name) => (name.startsWith(`${measure}#`) ? [name.slice(measure.length + 1)] : []))
      .sort();
  const whole = (measure: string): Decimal => sum(subjectsOf(measure).map((subject) => read(measure, subject)));
  return {
    accounts: whole('status').toNumber(),
    pastDue: read('status', 'past-due').toNumber(),
    currency,
    monthlyFees: monthlyFeesOf(whole(`fees ${currency}`), currency),
    plans: subjectsOf('plan').map((plan) => ({
      plan,
      accounts: read('plan', plan).toNumber(),
      monthlyFees: monthlyFeesOf(read(`fees ${currency}`, plan), currency),
    })),
    months: subjectsOf(`invoices ${currency}`).map((month) => ({
      month,
      invoiced: inMinorUnits(read(`invoiced ${currency}`, month), currency),
      paid: inMinorUnits(read(`paid ${currency}`, month), currency),
    })),
  };
}
