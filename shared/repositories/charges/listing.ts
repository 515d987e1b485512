import { type Listing, listingFrom, mergeListings } from '../../collection/listing.ts';
import { draftBill } from '../../domain/ledger/draft.ts';
import { settle } from '../../domain/metering/settle.ts';
import { type ChargeView, chargesOf } from '../../domain/rating/charge.ts';
import { catchUp } from '../../domain/subscriptions/lifecycle.ts';
import { contentOf } from '../../table/item.ts';
import { type Job, jobKey } from '../../table/jobs.ts';
import { INVOICE_QUEUE, keys } from '../../table/keys.ts';
import { entryOf, listingOf } from '../../table/listing.ts';
import { queryAll, queuePages } from '../../table/read.ts';
import type { Table } from '../../table/table.ts';
import { loadSummary } from '../accounts.ts';
import type { AccountContext } from '../context.ts';
import { loadBills } from '../invoices/bills.ts';
import { loadStatements } from '../invoices/statements.ts';
import { loadMeters } from '../meters/read.ts';
import { loadSubscriptions } from '../plans.ts';
import { asSent, chargeIn } from './charges.ts';

/** The charges that are still in their meters, worked out up to now. */
export async function chargesInMeters(context: AccountContext): Promise<ChargeView[]> {
  const meters = (await loadMeters(context)).stored();
  const now = Date.now();
  return meters
    .flatMap(({ meter }) => chargesOf(meter.type, settle(meter, now, context.config).accruals))
    .map(({ view }) => view);
}

/** The fees that have fallen due and have no invoice yet, whether or not background work has stored their bills. */
async function feesDue(context: AccountContext): Promise<ChargeView[]> {
  const sources = await loadSubscriptions(context, (await loadSummary(context)).plans);
  const unstored = sources.flatMap(({ record }) => catchUp(record, context.config, Date.now()).bills);
  const stored = (await loadBills(context)).flatMap(({ bills }) => bills);
  return [...unstored, ...stored]
    .flatMap((bill) => draftBill({ ...bill, usage: undefined }, [], {}).charges)
    .map(({ view }) => view);
}

/** Charges only move from meter or bill to item to purged, and are read in that order, so a move never hides or revives one. */
export async function accountCharges(context: AccountContext): Promise<Listing<ChargeView>> {
  const { table, account } = context;
  const unstored = new Map(
    (await Promise.all([chargesInMeters(context), feesDue(context)])).flat().map((view) => [view.id, view]),
  );
  const [statements, purges] = await Promise.all([
    loadStatements(context),
    queryAll(table, jobKey({ kind: 'purge', owner: account })),
  ]);
  const deleted = new Set(purges.map((item) => contentOf<Job>(item).subject));
  const stored = listingOf(table, keys.charge(account), (item) => {
    const charge = chargeIn(item);
    const waits = unstored.has(charge.view.id) || statements.some(({ value }) => value.id === charge.sheet);
    return (charge.biller === 'invoice' && !waits ? asSent(charge) : charge).view;
  });
  const all = mergeListings(stored, listingFrom([...unstored.values()]));
  return async function* (range) {
    for await (const entry of all(range)) if (!deleted.has(entry.resource.subscriptionID)) yield entry;
  };
}

export function chargesToInvoice(table: Table): Listing<ChargeView & { accountID: string }> {
  return async function* ({ after = '0', wanted }) {
    for await (const page of queuePages(table, INVOICE_QUEUE, '>', after, wanted)) {
      for (const item of page) {
        const position = String(item.position);
        yield entryOf(item, position, {
          ...chargeIn(item).view,
          accountID: position.slice(position.indexOf('#') + 1),
        });
      }
    }
  };
}
