// A subscription's bills as its invoices now stand, and what they would have been had all that been known at the time.

import { groupBy } from '../basics/groups.ts';
import { atLeastZero, Decimal, least } from '../basics/money.ts';
import { DAY, instantOf } from '../basics/time.ts';
import {
  type BilledFees,
  billChanges,
  type Charged,
  type FeeChange,
  totalOfFees,
  withRefund,
} from '../fees/charged.ts';
import type { Fee } from '../fees/fee.ts';
import type { PlanBill } from '../subscriptions/replaced.ts';
import type { Invoice } from './invoice.ts';
import type { Line } from './lines.ts';
import type { MonthAmounts } from './months.ts';

/** What the ledger keeps of a bill: in its invoice, or by itself where it came to no line. It never changes. */
export interface LedgerEntry
  extends Pick<PlanBill, 'number' | 'at' | 'changes' | 'fees' | 'refundOffset' | 'replaced'> {
  months?: MonthAmounts;
}

/** What a further invoice bills for one earlier bill. */
export interface Correction extends BilledFees {
  bill: number;
}

export interface History {
  /** The subscription's, from a year before the one in question: no period is longer. */
  invoices: readonly Invoice[];
  /** Of the bills of that time that have no invoice. */
  uninvoiced: readonly LedgerEntry[];
  /** For what format 2 stored, which names only the plan. */
  isAddOn(plan: string): boolean;
}

export const LONGEST_PERIOD = 366 * DAY;

export function entryOfBill(bill: PlanBill, months: MonthAmounts): LedgerEntry {
  const { number, at, changes, fees, refundOffset, replaced } = bill;
  return { number, at, changes, fees, refundOffset, replaced, months };
}

/** Format 2 kept only the line: an amount over a stretch of time. */
function feeOfLine({ plan = '', description, quantity, amount, fromTimestamp, untilTimestamp }: Line): Fee {
  const [from, until] = [instantOf(fromTimestamp), instantOf(untilTimestamp)];
  const title = description.slice(0, description.lastIndexOf(',')).replace(` × ${quantity}`, '');
  const interval = description.endsWith('year') || until - from > 31 * DAY ? 'year' : 'month';
  const price = Decimal(amount).abs().div(quantity).toFixed();
  return {
    plan,
    title,
    interval,
    price,
    quantity: Number(quantity),
    from,
    until,
    length: until - from,
    isCredit: Number(amount) < 0 || undefined,
  };
}

/** Undefined for an invoice that no bill caused. */
export function entryOfInvoice({ entry, bill: number, view }: Invoice): LedgerEntry | undefined {
  if (entry || number === undefined) return entry;
  const fees = view.lines.filter(({ kind, amount }) => kind === 'fee' && Number(amount) !== 0).map(feeOfLine);
  return { number, at: instantOf(view.issuedTimestamp), fees };
}

export function changesOf({ changes, fees: all }: LedgerEntry, { isAddOn }: History): FeeChange[] {
  if (changes) return changes;
  const byPlan = groupBy(all, ({ plan }) => (isAddOn(plan) ? plan : ''));
  return [...byPlan]
    .sort(([a], [b]) => a.length - b.length)
    .map(([name, own]) => {
      const fees = own.filter(({ isCredit }) => !isCredit);
      return {
        addOn: name || undefined,
        from: Math.min(...own.map(({ from }) => from)),
        fees,
        periodUntil: fees[0]?.until,
      };
    });
}

/** A refund is of an invoice's fees as far as they go, and then of its usage. */
export function refundedFeesOf(invoice: Invoice): Decimal {
  const { amountRefunded, currency } = invoice.view;
  return least(amountRefunded, atLeastZero(totalOfFees(entryOfInvoice(invoice) ?? { fees: [] }, currency)));
}

/** Its bills in order, each with its invoice if it has one. */
export function entriesOf({ invoices, uninvoiced }: History): { entry: LedgerEntry; invoice?: Invoice }[] {
  return [
    ...invoices.flatMap((invoice) => [entryOfInvoice(invoice) ?? []].flat().map((entry) => ({ entry, invoice }))),
    ...uninvoiced.map((entry) => ({ entry })),
  ].sort((a, b) => a.entry.number - b.entry.number);
}

export interface Replay {
  /** By bill, in order. `right` is absent for one that is void. */
  bills: Map<number, { issued: BilledFees; right?: BilledFees }>;
  charged: Charged[];
}

/**
 * Bills each change again, as if void invoices had never been issued and each refund had come at once. A credit that
 * lowered an invoice returned no money, so that invoice's refund counts only after it.
 */
export function replay(history: History, currency: string): Replay {
  const entries = entriesOf(history);
  const bills: Replay['bills'] = new Map();
  let charged: Charged[] = [];
  let refunds: { changes: FeeChange[]; amount: Decimal; after: number }[] = [];
  const noteRefunds = (before: number): void => {
    for (const { changes, amount } of refunds.filter(({ after }) => after < before))
      charged = withRefund(charged, changes, amount, currency);
    refunds = refunds.filter(({ after }) => after >= before);
  };
  for (const { entry, invoice } of entries) {
    const changes = changesOf(entry, history);
    if (changes.length === 0) continue;
    noteRefunds(invoice?.view.number ?? 1);
    const result =
      invoice?.view.state === 'void' ? undefined : billChanges(charged, changes, { at: entry.at, currency });
    bills.set(entry.number, { issued: entry, right: result?.billed });
    charged = result?.charged ?? charged;
    if (result && invoice) refunds.push({ changes, amount: refundedFeesOf(invoice), after: invoice.loweredBy ?? 0 });
  }
  noteRefunds(Number.POSITIVE_INFINITY);
  return { bills, charged };
}
