import { timePrefixOf } from '../../domain/basics/ids.ts';
import { type Config, own } from '../../domain/catalogue/config.ts';
import type { Bill } from '../../domain/fees/bill.ts';
import { type History, type LedgerEntry, LONGEST_PERIOD } from '../../domain/ledger/history.ts';
import type { Subscription } from '../../domain/subscriptions/record.ts';
import { contentOf, itemOf, type Write } from '../../table/item.ts';
import { jobPosition, keys } from '../../table/keys.ts';
import { queryAll } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';
import { invoiceIn } from './invoices.ts';

/** A change of fees that came to no line may come to some once an earlier invoice is voided. */
export function uninvoicedWrites(account: string, { subscriptionId, biller }: Bill, entry: LedgerEntry): Write[] {
  const isKept = biller === 'invoice' && (entry.changes ?? []).length > 0;
  return isKept ? [{ put: itemOf(keys.entry(account, subscriptionId, entry), entry) }] : [];
}

function addOnTest({ plans }: Config, subscription: Subscription | undefined): History['isAddOn'] {
  const isHeld = (plan: string): boolean => subscription?.addOns?.some(({ planName }) => planName === plan) ?? false;
  return (plan) => isHeld(plan) || (own(plans, plan)?.addOn === true && plan !== subscription?.base.planName);
}

/** All that bears on a bill of that instant, and all that came after. `subscription` is absent once it is deleted. */
export async function loadLedgerHistory(
  { table, account, config }: AccountContext,
  subscriptionId: string,
  subscription: Subscription | undefined,
  at: number,
): Promise<History> {
  const since = Math.max(0, at - LONGEST_PERIOD);
  const [invoices, entries] = await Promise.all([
    queryAll(table, keys.invoice(account), { from: timePrefixOf(since) }),
    queryAll(table, keys.entry(account, subscriptionId), { from: jobPosition(since) }),
  ]);
  return {
    invoices: invoices.map(invoiceIn).filter(({ view }) => view.subscriptionID === subscriptionId),
    uninvoiced: entries.map(contentOf<LedgerEntry>),
    isAddOn: addOnTest(config, subscription),
  };
}
