import { isSame } from '../../domain/basics/canonical.ts';
import type { InvoicedMonths } from '../../domain/ledger/months.ts';
import { contentOf, replace, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, queryAll } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';

export interface StoredMonths {
  months: InvoicedMonths;
  save(months: InvoicedMonths): Write[];
}

/** All of a subscription's are one item, so that a refund which reaches back for years still fits a transaction. */
export async function loadMonths({ table, account }: AccountContext, subscriptionId: string): Promise<StoredMonths> {
  const key = keys.months(account, subscriptionId);
  const read = await getVersioned<InvoicedMonths>(table, key);
  const before = read?.value ?? {};
  return { months: before, save: (months) => (isSame(months, before) ? [] : [replace(key, read, months)]) };
}

export async function loadAllMonths({ table, account }: AccountContext): Promise<Map<string, InvoicedMonths>> {
  const prefix = keys.months(account);
  return new Map((await queryAll(table, prefix)).map((item) => [item.sk.slice(prefix.sk.length), contentOf(item)]));
}
