// What format 2 left out of a subscription, and cannot be derived when it is read.

import { DEFAULT_CURRENCY } from '../../domain/basics/money.ts';
import { chargedAt } from '../../domain/fees/charged.ts';
import { wholeFeeOf } from '../../domain/fees/fee.ts';
import { NOT_INVOICED } from '../../domain/fees/invoicing.ts';
import { replay } from '../../domain/ledger/history.ts';
import { catchUp } from '../../domain/subscriptions/lifecycle.ts';
import { type AddOnName, heldPlansOf, type Subscription } from '../../domain/subscriptions/record.ts';
import type { AccountContext } from '../../repositories/context.ts';
import { loadLedgerHistory } from '../../repositories/invoices/history.ts';
import { issueWaitingBills } from '../../repositories/invoices/next-bill.ts';
import {
  chargedWrite,
  loadSubscription,
  subscriptionSourceOf,
  subscriptionWrites,
} from '../../repositories/subscriptions.ts';
import type { Item } from '../../table/item.ts';
import { change } from '../../table/write.ts';

/** The plans that have a fee, and of which nothing stands charged. */
function forgivenPlansOf({ invoicing: { inForce, charged } = NOT_INVOICED }: Subscription, now: number): AddOnName[] {
  return inForce
    .filter((fee) => fee.until > now && wholeFeeOf(fee).gt(0) && !charged.some(({ addOn }) => addOn === fee.addOn))
    .map(({ addOn }) => addOn);
}

/** A void made it forget what the voided fee had replaced, which still stands charged. Its invoices tell. */
function recallCharged(context: AccountContext, id: string): Promise<undefined> {
  return change(context.table, async (now) => {
    const source = await loadSubscription(context, id);
    const forgiven = source ? forgivenPlansOf(source.record, now) : [];
    if (!source || forgiven.length === 0) return [];

    await issueWaitingBills(context);
    const { charged } = replay(
      await loadLedgerHistory(context, id, source.record, now),
      source.record.currency ?? DEFAULT_CURRENCY,
    );
    const recalled = chargedAt(charged, now).filter(({ addOn }) => forgiven.includes(addOn));
    return recalled.length > 0 ? [chargedWrite(context.account, source, (known) => [...known, ...recalled])] : [];
  });
}

/** Its entitlements and its job hold the instants and limits that followed from what waited under the old rules. */
function rewriteWaiting(context: AccountContext, id: string): Promise<undefined> {
  return change(context.table, async (now) => {
    const before = await loadSubscription(context, id);
    return before ? subscriptionWrites(context, { ...catchUp(before.record, context.config, now), before }, now) : [];
  });
}

export async function visitSubscription(context: AccountContext, item: Item): Promise<void> {
  const { record, inForce } = subscriptionSourceOf(item);
  if (item.format < 3 && inForce && heldPlansOf(record).some(({ waiting }) => waiting))
    await rewriteWaiting(context, record.id);
  if (forgivenPlansOf(record, Date.now()).length > 0) await recallCharged(context, record.id);
}
