import { type Listing, mergeListings } from '../../collection/listing.ts';
import { timePrefixOf } from '../../domain/basics/ids.ts';
import type { Period } from '../../domain/catalogue/periods.ts';
import { INVOICE_STATES, type InvoiceState, type InvoiceView } from '../../domain/ledger/invoice.ts';
import { invoiceQueues, keys } from '../../table/keys.ts';
import { entryOf, listingOf } from '../../table/listing.ts';
import { queuePages } from '../../table/read.ts';
import type { Table } from '../../table/table.ts';
import type { AccountContext } from '../context.ts';
import { invoiceIn } from './invoices.ts';

type Listed = InvoiceView & { accountID: string };

export function accountInvoices({ table, account }: AccountContext): Listing<InvoiceView> {
  return listingOf(table, keys.invoice(account), (item) => invoiceIn(item).view);
}

function queueListing(table: Table, queue: string, month: Period | undefined): Listing<Listed> {
  return async function* ({ after = month ? timePrefixOf(month.from) : '0', wanted }) {
    for await (const page of queuePages(table, queue, '>', after, wanted)) {
      for (const item of page) {
        const position = String(item.position);
        if (month && position >= timePrefixOf(month.until)) return;
        const accountID = position.slice(position.indexOf('#') + 1);
        yield entryOf(item, position, { ...invoiceIn(item).view, accountID });
      }
    }
  };
}

/** Every account's, oldest first. */
export function allInvoices(table: Table, state: InvoiceState | undefined, month: Period | undefined): Listing<Listed> {
  return (state ? [state] : INVOICE_STATES)
    .flatMap(invoiceQueues)
    .map((queue) => queueListing(table, queue, month))
    .reduce(mergeListings);
}
