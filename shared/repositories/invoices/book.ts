import type { Changed } from '../../domain/audit/event.ts';
import { EMPTY_BOOK, type InvoiceBook, posted } from '../../domain/ledger/book.ts';
import { type Cause, type InvoiceView, issueInvoice } from '../../domain/ledger/invoice.ts';
import type { Draft } from '../../domain/ledger/lines.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import { canLower, loweredBy } from '../../domain/payments/lowering.ts';
import { replace, type Versioned, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, queryPages } from '../../table/read.ts';
import { closedChargeWrites } from '../charges/charges.ts';
import type { AccountContext } from '../context.ts';
import { invoiceIn, invoiceWrites, loadUncollected } from './invoices.ts';

export interface StoredBook {
  book: InvoiceBook;
  /** Absent until the first invoice. */
  read?: { revision: number };
}

/** Format 2 kept only the last number and the carried credit. The rest is summed until the book is next written. */
export async function loadBook({ table, account }: AccountContext): Promise<StoredBook> {
  const key = keys.invoiceBook(account);
  for (let read = await getVersioned<Partial<InvoiceBook>>(table, key); ; ) {
    if (!read || read.value.paid !== undefined) return { book: { ...EMPTY_BOOK, ...read?.value }, read };
    let sums = EMPTY_BOOK;
    for await (const page of queryPages(table, keys.invoice(account)))
      sums = page.reduce((book, item) => posted(book, undefined, invoiceIn(item).view), sums);
    // Every change of the sums writes the book, so they are of one instant unless it has changed.
    const again = await getVersioned<Partial<InvoiceBook>>(table, key);
    if (again?.revision === read.revision) return { book: { ...sums, ...read.value }, read };
    read = again;
  }
}

/** Gathers the invoices that one transaction issues or changes, and saves the book once for them all. */
export class Posting {
  private readonly context: AccountContext;
  private readonly now: number;
  private readonly read: StoredBook['read'];
  private readonly gathered: Write[] = [];
  private book: InvoiceBook;

  constructor(context: AccountContext, { book, read }: StoredBook, now: number) {
    this.context = context;
    this.book = book;
    this.read = read;
    this.now = now;
  }

  change(read: Versioned<InvoiceRecord> | undefined, changed: Changed<InvoiceRecord>): InvoiceView {
    this.book = posted(this.book, read?.value.view, changed.record.view);
    this.gathered.push(...invoiceWrites(this.context, read, changed, this.now));
    return changed.record.view;
  }

  /** The draft must have a line. */
  issue({ lines, charges }: Draft, cause: Cause): InvoiceView {
    const { account } = this.context;
    this.gathered.push(...closedChargeWrites(account, charges, this.now));
    return this.change(undefined, issueInvoice(account, lines, cause, this.book));
  }

  /** Takes a subscription's negative invoice off those at Stripe that charged its time. `except` is changed already. */
  async lowerOpenInvoices(credit: InvoiceView, except?: string): Promise<void> {
    if (!this.context.config.stripe || !canLower(credit)) return;
    const reads = (await loadUncollected(this.context)).filter(({ value }) => value.view.id !== except);
    const collected = reads.map(({ value }) => value);
    for (const record of loweredBy(credit, collected)) {
      const read = reads.find(({ value }) => value.view.id === record.view.id);
      this.change(read, { record, happenings: [] });
    }
  }

  writes(): Write[] {
    return [...this.gathered, replace(keys.invoiceBook(this.context.account), this.read, this.book)];
  }
}

export async function beginPosting(context: AccountContext, now: number): Promise<Posting> {
  return new Posting(context, await loadBook(context), now);
}
