import type { Happening } from '../../domain/audit/event.ts';
import { isUuid, NIL_UUID } from '../../domain/basics/ids.ts';
import type { Charge } from '../../domain/rating/charge.ts';
import type { Item } from '../../table/item.ts';
import { contentOf, replace, type Versioned, type Write } from '../../table/item.ts';
import { jobKey, schedule } from '../../table/jobs.ts';
import { INVOICE_QUEUE, keys } from '../../table/keys.ts';
import { getItem } from '../../table/read.ts';
import { change } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { loadSubscription, subscriptionWrites } from '../subscriptions.ts';
import { billerFor, type OutboxEntry } from './billers.ts';

export function chargeIn(item: Item): Charge {
  const charge = contentOf<Charge>(item);
  // The first release charged for usage alone, and did not say so.
  charge.view.kind ??= 'usage';
  return charge;
}

export async function loadCharge(
  { table, account }: AccountContext,
  id: string,
): Promise<Versioned<Charge> | undefined> {
  const item = isUuid(id) ? await getItem(table, keys.charge(account, id)) : undefined;
  return item && { value: chargeIn(item), revision: Number(item.revision) };
}

function closedWrites(account: string, charge: Charge): Write[] {
  const { view, sheet } = charge;
  const key = keys.charge(account, view.id);
  // With no statement to wait on, it is stored together with its invoice.
  if (charge.biller === 'invoice') return [replace(key, undefined, sheet ? charge : asSent(charge))];
  const biller = billerFor(charge);
  if (!biller) return [replace(key, undefined, charge, { queue: INVOICE_QUEUE, position: `${view.id}#${account}` })];
  const entry: OutboxEntry = { account, chargeId: view.id };
  return [replace(key, undefined, charge), replace(biller.outbox(account, charge), undefined, entry)];
}

export function asSent(charge: Charge): Charge {
  return { ...charge, view: { ...charge.view, state: 'sent' } };
}

/** Stores charges that have just closed, where their billers or else the vendor will find them. */
export function closedChargeWrites(account: string, charges: readonly Charge[], now: number): Write[] {
  const jobs = charges.flatMap((charge) => billerFor(charge)?.job(account, charge) ?? []);
  const distinctJobs = new Map(jobs.map((job) => [JSON.stringify(jobKey(job)), job]));
  return [
    ...charges.flatMap((charge) => closedWrites(account, charge)),
    ...[...distinctJobs.values()].map((job) => schedule(job, now, now)),
  ];
}

export function leaveOutbox(account: string, charge: Charge): Write[] {
  const biller = billerFor(charge);
  return biller ? [{ delete: biller.outbox(account, charge) }] : [];
}

/** Ends a charge's wait. Undefined if its subscription has been deleted, which takes the charge with it. */
export async function outcomeWrites(
  context: AccountContext,
  read: Versioned<Charge>,
  state: 'sent' | 'failed',
  now: number,
): Promise<Write[] | undefined> {
  const { account } = context;
  const { view } = read.value;
  const before = await loadSubscription(context, view.subscriptionID);
  if (!before && view.subscriptionID !== NIL_UUID) return undefined;
  const sent: Happening = {
    name: 'charge.sent',
    description: `The charge ${view.id} of ${view.amount} ${view.currency} for ${view.entitlementType ?? view.plan} was sent.`,
    relatedIds: [view.id],
  };
  return [
    replace(keys.charge(account, view.id), read, { ...read.value, view: { ...view, state } }),
    ...leaveOutbox(account, read.value),
    // The subscription numbers its events.
    ...(before && state === 'sent'
      ? await subscriptionWrites(context, { before, record: before.record, happenings: [sent] }, now)
      : []),
  ];
}

/** Records what a biller made of a charge, unless that is recorded already. */
export function confirmCharge(context: AccountContext, id: string, state: 'sent' | 'failed'): Promise<undefined> {
  return change(context.table, async (now) => {
    const read = await loadCharge(context, id);
    return (read?.value.view.state === 'pending' && (await outcomeWrites(context, read, state, now))) || [];
  });
}
