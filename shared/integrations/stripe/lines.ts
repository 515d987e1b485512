import { Decimal } from '../../domain/basics/money.ts';
import { instantOf, SECOND } from '../../domain/basics/time.ts';
import type { InvoiceContent } from '../../domain/ledger/invoice.ts';
import type { Line } from '../../domain/ledger/lines.ts';
import { stripeAmount } from './amounts.ts';

const MAX_LINES = 250;
const MAX_DESCRIPTION = 500;

export interface StripeLine {
  amount: number;
  description: string;
  period?: { start: number; end: number };
}

export function subtotalOf(lines: readonly StripeLine[]): number {
  return lines.reduce((total, { amount }) => total + amount, 0);
}

function stripeLine(line: Line, currency: string): StripeLine {
  const { kind, description, quantity, amount, fromTimestamp, untilTimestamp } = line;
  const seconds = (timestamp: string): number => Math.floor(instantOf(timestamp) / SECOND);
  const text = kind === 'usage' ? `${description} (${quantity} used)` : description;
  return {
    amount: stripeAmount(amount, currency),
    description: [...text].slice(0, MAX_DESCRIPTION).join(''),
    period: { start: seconds(fromTimestamp), end: seconds(untilTimestamp) },
  };
}

/** An invoice's lines as Stripe takes them. They come to its `amountDue`. */
export function stripeLines(invoice: Pick<InvoiceContent, 'lines' | 'currency' | 'total' | 'amountDue'>): StripeLine[] {
  const { currency, total, amountDue } = invoice;
  const own = invoice.lines.map((line) => stripeLine(line, currency));
  const credit = stripeAmount(Decimal(amountDue).minus(total), currency);
  const closing = [
    { amount: credit, description: 'Credit carried forward' },
    // Only where Stripe takes fewer places than the currency.
    { amount: stripeAmount(amountDue, currency) - subtotalOf(own) - credit, description: 'Rounding' },
  ].filter(({ amount }) => amount !== 0);

  const room = MAX_LINES - closing.length;
  if (own.length <= room) return [...own, ...closing];
  const rest = own.splice(room - 1);
  return [...own, { amount: subtotalOf(rest), description: `${rest.length} more lines` }, ...closing];
}
