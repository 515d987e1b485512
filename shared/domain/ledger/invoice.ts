import type { Changed } from '../audit/event.ts';
import { inMinorUnits } from '../basics/currency.ts';
import { chronologicalUuid } from '../basics/ids.ts';
import { Decimal, sum } from '../basics/money.ts';
import { fieldProblem } from '../basics/problem.ts';
import { timestampOf } from '../basics/time.ts';
import type { Bill } from '../fees/bill.ts';
import type { Line } from './lines.ts';

export const INVOICE_STATES = ['open', 'paid', 'void'] as const;
export type InvoiceState = (typeof INVOICE_STATES)[number];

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
  /** Stripe's page for it. */
  paymentUrl?: string;
}

export interface Invoice {
  view: InvoiceView;
  /** The number of the subscription's bill that it was made of. */
  bill?: number;
  eventCount: number;
}

/** What must be unique among an account's invoices. */
export interface InvoiceBook {
  invoiceCount: number;
  /** Owed to the customer, and taken off the invoices to come. */
  credit: string;
}

export const EMPTY_BOOK: InvoiceBook = { invoiceCount: 0, credit: '0' };

export type Occasion = Pick<Bill, 'at' | 'currency'> & Partial<Pick<Bill, 'subscriptionId' | 'number'>>;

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

export interface ChangedInvoice extends Changed<Invoice> {
  /** Absent where it stays as it is. */
  book?: InvoiceBook;
}

export function describeInvoice({ number, total, currency }: InvoiceView, what: string): string {
  return `Invoice ${number} of ${total} ${currency} ${what}.`;
}

export function issueInvoice(account: string, lines: Line[], occasion: Occasion, book: InvoiceBook): ChangedInvoice {
  const { content, credit } = contentFor(lines, occasion, book.credit);
  const number = book.invoiceCount + 1;
  const view: InvoiceView = {
    type: 'application/grantbook-invoice',
    version: '1.0',
    id: chronologicalUuid(occasion.at, number, account, number),
    number,
    state: Number(content.amountDue) > 0 ? 'open' : 'paid',
    ...content,
  };
  return {
    record: { view, bill: occasion.number, eventCount: 0 },
    book: { invoiceCount: number, credit },
    happenings: [{ name: 'invoice.issued', description: describeInvoice(view, 'was issued') }],
  };
}

/** Undefined if it is so already. Voiding returns the carried credit that the invoice used. */
export function closeInvoice(invoice: Invoice, state: 'paid' | 'void', book: InvoiceBook): ChangedInvoice | undefined {
  const { view } = invoice;
  if (view.state === state) return undefined;
  if (view.state !== 'open') throw fieldProblem('conflict', 'state', `The invoice is ${view.state} already`);
  const record = { ...invoice, view: { ...view, state } };
  if (state === 'paid')
    return { record, happenings: [{ name: 'invoice.paid', description: describeInvoice(view, 'was paid') }] };
  const credit = Decimal(book.credit).plus(view.total).minus(view.amountDue).toFixed();
  return {
    record,
    book: { ...book, credit },
    happenings: [{ name: 'invoice.voided', description: describeInvoice(view, 'was voided') }],
  };
}
