import { isSame } from '../../domain/basics/canonical.ts';
import { NEW_PAYER, type Payer, pastDueOf } from '../../domain/payments/payer.ts';
import { contentOf, itemOf, replace, type Versioned, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { keys } from '../../table/keys.ts';
import { getItem, getVersioned } from '../../table/read.ts';
import type { Table } from '../../table/table.ts';
import type { AccountContext } from '../context.ts';
import { wakeDirectory } from '../directory/wake.ts';

function readPayer({ table, account }: AccountContext): Promise<Versioned<Payer> | undefined> {
  return getVersioned(table, keys.payer(account));
}

export async function loadPayer(context: AccountContext): Promise<Payer> {
  return (await readPayer(context))?.value ?? NEW_PAYER;
}

/** The ids of the subscriptions that have a failed payment outstanding. */
export async function loadPastDue(context: AccountContext): Promise<string[]> {
  return context.config.stripe ? pastDueOf(await loadPayer(context)) : [];
}

/** The payer as an edit leaves it, and the writes, if any, that save it. */
export async function editPayer(
  context: AccountContext,
  edit: (payer: Payer) => Partial<Payer>,
): Promise<{ writes: Write[]; result: Payer }> {
  const read = await readPayer(context);
  const before = read?.value ?? NEW_PAYER;
  const result = { ...before, ...edit(before) };
  const writes = isSame(result, before) ? [] : [replace(keys.payer(context.account), read, result)];
  if (!isSame(pastDueOf(result), pastDueOf(before))) writes.push(wakeDirectory(context.account, Date.now()));
  return { writes, result };
}

/** Leads from the customer in one of Stripe's events to its account. */
export function customerSignpost(account: string, customer: string): Write {
  return { put: itemOf(keys.stripeCustomer(customer), { account }) };
}

export async function accountOfCustomer(table: Table, customer: string): Promise<string | undefined> {
  const item = await getItem(table, keys.stripeCustomer(customer));
  return item && contentOf<{ account: string }>(item).account;
}

/** One job does all of an account's work at Stripe, so no two of its steps can race. */
export function wakeStripe(account: string, now: number): Write {
  return schedule({ kind: 'stripe', owner: account }, now, now);
}

/** A refund or a dispute names only its payment. This job asks Stripe whose that is. */
export function wakePayment(intent: string, now: number): Write {
  return schedule({ kind: 'payment', owner: intent }, now, now);
}
