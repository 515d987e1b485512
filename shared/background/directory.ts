// Each job compares what is with what it last counted, and commits the difference together with the new mark.
import { isSame } from '../domain/basics/canonical.ts';
import { type DirectoryEntry, entryFor, stepTowards } from '../domain/directory/entry.ts';
import { type Totals, totalsOfEntry, totalsOfInvoice } from '../domain/directory/totals.ts';
import { showPlans } from '../domain/subscriptions/plan-view.ts';
import type { AccountContext } from '../repositories/context.ts';
import { listWrites } from '../repositories/directory/lists.ts';
import { totalsWrites } from '../repositories/directory/totals.ts';
import { loadInvoice } from '../repositories/invoices/invoices.ts';
import { loadPastDue } from '../repositories/payments/payers.ts';
import { loadPlans } from '../repositories/plans.ts';
import { loadProfile } from '../repositories/profiles.ts';
import { replace } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { getVersioned } from '../table/read.ts';
import { change, transact } from '../table/write.ts';

/** Joining and leaving so many still fits a transaction. */
const PLANS_AT_ONCE = 40;

async function presentEntry(context: AccountContext, now: number): Promise<DirectoryEntry> {
  const [{ inForce, summary }, { profile }, pastDue] = await Promise.all([
    loadPlans(context, now),
    loadProfile(context),
    loadPastDue(context),
  ]);
  return entryFor(context.account, profile, showPlans(inForce, context.config, now, pastDue), summary.currency);
}

/** Brings the account's entry, its places in the lists and its share of the totals up to date. */
export async function updateDirectory(context: AccountContext): Promise<undefined> {
  const { table, account } = context;
  const key = keys.directoryEntry(account);
  for (let isDone = false; !isDone; ) {
    isDone = await transact(table, async (now) => {
      // The mark first, so that what replaces it is never older than it.
      const read = await getVersioned<DirectoryEntry>(table, key);
      const wanted = await presentEntry(context, now);
      if (isSame(read?.value, wanted)) return { writes: [], result: true };
      const entry = stepTowards(read?.value, wanted, PLANS_AT_ONCE);
      const counting = await totalsWrites(context, read ? totalsOfEntry(read.value) : {}, totalsOfEntry(entry));
      const writes = [replace(key, read, entry), ...listWrites(read?.value, entry), ...counting];
      return { writes, result: isSame(entry, wanted) };
    });
  }
}

/** Brings an invoice's share of the totals up to date. */
export function tallyInvoice(context: AccountContext, id: string): Promise<undefined> {
  const key = keys.tallied(context.account, id);
  return change(context.table, async () => {
    const read = await getVersioned<Totals>(context.table, key);
    const invoice = await loadInvoice(context, id);
    const share = invoice ? totalsOfInvoice(invoice.value.view) : {};
    const counting = await totalsWrites(context, read?.value ?? {}, share);
    return counting.length > 0 ? [replace(key, read, share), ...counting] : [];
  });
}
