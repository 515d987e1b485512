import { instantOf } from '../../domain/basics/time.ts';
import { describeInvoice } from '../../domain/ledger/invoice.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import { type Loss, releaseOverdue, takeBack } from '../../domain/payments/take-back.ts';
import type { Write } from '../../table/item.ts';
import { change } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { loadLedgerHistory } from '../invoices/history.ts';
import { grantRemovalWrites } from '../invoices/refund.ts';
import { loadSubscription, subscriptionWrites } from '../subscriptions.ts';
import { type CollectionChange, changeCollection } from './collections.ts';

const CONSEQUENCES: Record<Loss, string> = {
  plan: 'so its plan has ended',
  fees: 'so what it added to the plan has been taken back',
  units: 'so priced units are refused until it is settled, and its plan will end with its period',
};

async function takingBack(
  context: AccountContext,
  invoice: InvoiceRecord,
  since: number,
  now: number,
): Promise<{ loss: Loss; writes: Write[] } | undefined> {
  const { subscriptionID, issuedTimestamp } = invoice.view;
  const before = subscriptionID ? await loadSubscription(context, subscriptionID) : undefined;
  if (!before) return undefined;
  const history = await loadLedgerHistory(context, before.record.id, before.record, instantOf(issuedTimestamp));
  const taken = takeBack(before.record, { invoice, history, since }, { ...context, now });
  return taken && { loss: taken.loss, writes: await subscriptionWrites(context, { ...taken.changed, before }, now) };
}

/** With no `since`, nothing is taken back. */
export async function overdueChange(
  context: AccountContext,
  invoice: InvoiceRecord,
  since: number | undefined,
  now: number,
): Promise<CollectionChange> {
  const taken = since === undefined ? undefined : await takingBack(context, invoice, since, now);
  const description = describeInvoice(invoice.view, taken ? `is overdue, ${CONSEQUENCES[taken.loss]}` : 'is overdue');
  return {
    collection: { isOverdue: true },
    happening: { name: 'invoice.overdue', description },
    writes: taken?.writes,
  };
}

/** A change of plan can nearly fill a transaction, so this follows the dispute's refund in one of its own. */
export async function takeBackDisputed(context: AccountContext, id: string): Promise<void> {
  await changeCollection(context, id, async (invoice, now) => {
    if (!invoice.collection.awaitsTakeBack) return undefined;
    const taken = await takingBack(context, invoice, now, now);
    const writes = taken?.writes ?? (await grantRemovalWrites(context, invoice, now));
    return { collection: { awaitsTakeBack: undefined }, writes };
  });
}

/** For an invoice that has just closed, and likewise apart from that. The account's job at Stripe does it too. */
export async function releasePricedUnits(context: AccountContext, { view, collection }: InvoiceRecord): Promise<void> {
  const { id, subscriptionID } = view;
  if (!collection?.isOverdue || !subscriptionID) return;
  await change(context.table, async (now) => {
    const before = await loadSubscription(context, subscriptionID);
    const changed = before && releaseOverdue(before.record, id, { ...context, now });
    return changed ? subscriptionWrites(context, { ...changed, before }, now) : [];
  });
}
