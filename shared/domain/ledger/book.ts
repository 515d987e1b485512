import { inMinorUnits } from '../basics/currency.ts';
import { Decimal, sum } from '../basics/money.ts';

/** An account's sums. The totals of its invoices that are not void come to `paid` − `refunded` + `owed` − `credit`. */
export interface Sums {
  /** Before refunds. */
  paid: string;
  refunded: string;
  /** What is due of the open invoices. */
  owed: string;
  /** Owed to the customer, and taken off the invoices to come. */
  credit: string;
}

/** It commits with every invoice that is issued or changes its state, so numbers have no gap and the sums never lag. */
export interface InvoiceBook extends Sums {
  invoiceCount: number;
}

export interface Balance extends Sums {
  currency: string;
}

export const EMPTY_BOOK: InvoiceBook = { invoiceCount: 0, paid: '0', refunded: '0', owed: '0', credit: '0' };

const SUMS = ['paid', 'refunded', 'owed', 'credit'] as const;

/** What of an invoice the sums follow from. */
interface Posted {
  state: string;
  total: string;
  amountDue: string;
  amountPaid: string;
  refundOf?: string;
  payout?: string;
}

/** A refund whose payout has failed is a credit like any other. */
export function isPaidOut({ refundOf, payout }: Pick<Posted, 'refundOf' | 'payout'>): boolean {
  return refundOf !== undefined && payout !== 'failed';
}

/** What one invoice adds to each sum. Whatever of its total was not due came from the carried credit, or went into it. */
function postingsOf(invoice: Posted | undefined): Partial<Record<keyof Sums, Decimal | string>> {
  if (!invoice || invoice.state === 'void') return {};
  const { state, total, amountDue, amountPaid } = invoice;
  if (isPaidOut(invoice)) return { refunded: Decimal(total).neg() };
  return { paid: amountPaid, owed: state === 'open' ? amountDue : '0', credit: Decimal(amountDue).minus(total) };
}

/** Replaces what an invoice adds to the book. `before` is absent for a new one. */
export function posted(book: InvoiceBook, before: Posted | undefined, after: Posted): InvoiceBook {
  const [old, next] = [postingsOf(before), postingsOf(after)];
  const sums = { ...book, invoiceCount: book.invoiceCount + (before ? 0 : 1) };
  for (const name of SUMS)
    sums[name] = sum([book[name], next[name] ?? 0])
      .minus(old[name] ?? 0)
      .toFixed();
  return sums;
}

export function showBalance({ paid, refunded, owed, credit }: Sums, currency: string): Balance {
  const shown = (amount: string): string => inMinorUnits(amount, currency);
  return { currency, paid: shown(paid), refunded: shown(refunded), owed: shown(owed), credit: shown(credit) };
}
