import type { Changed } from '../audit/event.ts';
import { inMinorUnits } from '../basics/currency.ts';
import { chronologicalUuid } from '../basics/ids.ts';
import { Decimal, sum } from '../basics/money.ts';
import { fieldProblem } from '../basics/problem.ts';
import { timestampOf } from '../basics/time.ts';
import type { Bill } from '../fees/bill.ts';
import type { InvoiceBook } from './book.ts';
import type { Correction, LedgerEntry } from './history.ts';
import type { Line } from './lines.ts';

export const INVOICE_STATES = ['open', 'paid', 'void'] as const;
export type InvoiceState = (typeof INVOICE_STATES)[number];

/** Who pays a refund out. It is `pending` until Stripe has been asked, and one that has `failed` is carried as credit. */
export const PAYOUTS = ['vendor', 'pending', 'stripe', 'failed'] as const;
export type Payout = (typeof PAYOUTS)[number];

/** What an invoice holds, whether or not it has been issued. */
export interface InvoiceContent {
  subscriptionID?: string;
  currency: string;
  issuedTimestamp: string;
  total: string;
  amountDue: string;
  lines: Line[];
}

export interface InvoiceView extends InvoiceContent {
  type: 'application/grantbook-invoice';
  version: '1.0';
  id: string;
  number: number;
  state: InvoiceState;
  /** Before refunds. Carried credit is no payment. */
  amountPaid: string;
  amountRefunded: string;
  /** Absent where an earlier release marked it paid. */
  paidTimestamp?: string;
  /** Of a refund: the id of the invoice that it pays back. */
  refundOf?: string;
  payout?: Payout;
  /** Of a further invoice: the id of the one whose void or refund caused it. */
  correctionOf?: string;
  /** Stripe's page for it. */
  paymentUrl?: string;
}

export interface Invoice {
  view: InvoiceView;
  /** The number of the subscription's bill that it was made of. */
  bill?: number;
  /** That bill. Absent in format 2. */
  entry?: LedgerEntry;
  /** Of a further invoice. */
  corrections?: Correction[];
  /** The number of the last invoice whose credit lowered its `amountDue`. */
  loweredBy?: number;
  /** The grant that it sold. Absent in format 2. */
  grantId?: string;
  eventCount: number;
}

/** Format 2 kept no payments, and knew no refunds. */
export function withPayments<T extends Invoice>(invoice: T): T {
  const { view } = invoice;
  const nothing = inMinorUnits(0, view.currency);
  const { amountPaid = view.state === 'paid' ? view.amountDue : nothing, amountRefunded = nothing } = view;
  return { ...invoice, view: { ...view, amountPaid, amountRefunded } };
}

export type Occasion = Pick<Bill, 'at' | 'currency'> & Partial<Pick<Bill, 'subscriptionId'>>;

/** Why an invoice is issued. */
export type Cause = Occasion &
  Pick<InvoiceView, 'refundOf' | 'payout' | 'correctionOf'> &
  Pick<Invoice, 'entry' | 'corrections' | 'grantId'>;

export function contentFor(
  lines: Line[],
  occasion: Occasion,
  credit: string,
): { content: InvoiceContent; credit: string } {
  const { subscriptionId: subscriptionID, at, currency } = occasion;
  const total = sum(lines.map(({ amount }) => amount));
  const balance = total.minus(credit);
  const [due, left] = balance.gt(0) ? [balance, Decimal(0)] : [Decimal(0), balance.abs()];
  const amounts = { total: inMinorUnits(total, currency), amountDue: inMinorUnits(due, currency) };
  return {
    content: { subscriptionID, currency, issuedTimestamp: timestampOf(at), ...amounts, lines },
    credit: left.toFixed(),
  };
}

export function describeInvoice({ number, total, currency }: InvoiceView, what: string): string {
  return `Invoice ${number} of ${total} ${currency} ${what}.`;
}

/** It takes the book's next number and its carried credit. */
export function issueInvoice(account: string, lines: Line[], cause: Cause, book: InvoiceBook): Changed<Invoice> {
  const { at, currency, refundOf, payout, correctionOf, entry, corrections, grantId } = cause;
  const { content } = contentFor(lines, cause, book.credit);
  const [number, isDue, nothing] = [book.invoiceCount + 1, Number(content.amountDue) > 0, inMinorUnits(0, currency)];
  const view: InvoiceView = {
    type: 'application/grantbook-invoice',
    version: '1.0',
    id: chronologicalUuid(at, number, account, number),
    number,
    state: isDue ? 'open' : 'paid',
    ...content,
    amountPaid: nothing,
    amountRefunded: nothing,
    paidTimestamp: isDue ? undefined : content.issuedTimestamp,
    refundOf,
    payout,
    correctionOf,
  };
  return {
    record: { view, bill: entry?.number, entry, corrections, grantId, eventCount: 0 },
    happenings: [{ name: 'invoice.issued', description: describeInvoice(view, 'was issued') }],
  };
}

/** Undefined if it is so already. */
export function closeInvoice<T extends Invoice>(
  invoice: T,
  state: 'paid' | 'void',
  now: number,
): Changed<T> | undefined {
  const { view } = invoice;
  if (view.state === state) return undefined;
  if (view.state !== 'open') throw fieldProblem('conflict', 'state', `The invoice is ${view.state} already`);
  const isPaid = state === 'paid';
  const payment = isPaid && { amountPaid: view.amountDue, paidTimestamp: timestampOf(now) };
  const description = describeInvoice(view, isPaid ? 'was paid' : 'was voided');
  return {
    record: { ...invoice, view: { ...view, state, ...payment } },
    happenings: [{ name: isPaid ? 'invoice.paid' : 'invoice.voided', description }],
  };
}
