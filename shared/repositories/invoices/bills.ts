import type { Bill } from '../../domain/fees/bill.ts';
import { contentOf, replace, unchangedSince, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { type Key, keys } from '../../table/keys.ts';
import { queryAll } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';

/** The bills of one change that wait for their invoices. A change that is months late has many. */
export interface StoredBills {
  key: Key;
  revision: number;
  bills: Bill[];
  rank: Rank;
}

/** Orders the bills of one instant, since an end's credit must come before a new start's fee. */
type Rank = [subscriptionCreatedAt: number, planChanges: number];

export function wakeInvoices(account: string, now: number): Write {
  return schedule({ kind: 'invoices', owner: account }, now, now);
}

export function billWrites(account: string, bills: readonly Bill[], rank: Rank, now: number): Write[] {
  const [first] = bills;
  if (!first) return [];
  return [replace(keys.bills(account, first), undefined, { bills, rank }), wakeInvoices(account, now)];
}

/** In the order in which their first bills are to be issued. */
export async function loadBills({ table, account }: AccountContext): Promise<StoredBills[]> {
  const stored = (await queryAll(table, keys.bills(account))).map((item) => ({
    key: { pk: item.pk, sk: item.sk },
    revision: Number(item.revision),
    ...contentOf<Pick<StoredBills, 'bills' | 'rank'>>(item),
  }));
  const dueAt = ({ bills }: StoredBills): number => bills[0]?.at ?? 0;
  return stored.sort((a, b) => dueAt(a) - dueAt(b) || a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1]);
}

/** Takes the first bill away, unless another worker has. */
export function takeBill(read: StoredBills): Write {
  const rest = read.bills.slice(1);
  return rest.length > 0
    ? replace(read.key, read, { bills: rest, rank: read.rank })
    : { delete: read.key, ...unchangedSince(read) };
}
