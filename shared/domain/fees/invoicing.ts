// Compares what a subscription was last billed for with what it now holds. So a start, a renewal, a change, an end and a
// return all follow one rule, on whichever route they come.

import { type Amount, Decimal } from '../basics/money.ts';
import { lengthOf, type Period } from '../catalogue/periods.ts';
import type { Bill, UsageDue } from './bill.ts';
import { billChanges, type Charged, chargedAt, type FeeChange, leftToReturnTo } from './charged.ts';
import { type Fee, isSameRate, netOf, reversed, wholeFeeOf, within } from './fee.ts';

/** The fee that a plan has for the rest of its period, whether or not its invoice stands. */
export interface FeeInForce extends Fee {
  /** Absent for the base plan. */
  addOn?: string;
  periodUntil: number;
}

/** A monthly amount that may change within the month. It is counted ahead, as a fee is charged ahead. */
export interface Prorated {
  amount: Amount;
  /** How far it has been counted. */
  until: number;
  /** The sum over milliseconds that no bill has taken yet. */
  unbilled: string;
}

interface OpenMonth extends Period {
  length: number;
  plan: string;
}

/** All that a subscription must remember for an ordinary change. Its invoices hold the rest of the history. */
export interface Invoicing {
  /** Counts the unbroken stretches of having invoices, so that the usage of one never runs into the next. */
  run: number;
  billCount: number;
  /** The instant of the last comparison. */
  markedAt: number;
  /** Absent between runs. */
  month?: OpenMonth;
  minimum?: Prorated;
  usageCredit?: Prorated;
  inForce: FeeInForce[];
  charged: Charged[];
}

export const NOT_INVOICED: Invoicing = { run: 0, billCount: 0, markedAt: 0, inForce: [], charged: [] };

/** What a subscription with invoices holds from now on. */
export interface Billable {
  plan: string;
  month: Period;
  fees: FeeInForce[];
  minimum: Amount;
  usageCredit: Amount;
}

/** What an end does about the rest of the period. Where the fee is kept, the month keeps its `usageCredit` too. */
export type UnusedTime = 'credited' | 'fee kept' | 'fee and minimum kept';

/** What is due, before it is given a number and a biller. */
type Due = Pick<Bill, 'changes' | 'fees' | 'refundOffset' | 'usage'>;

function costs(fee: Fee | undefined): fee is Fee {
  return fee !== undefined && wholeFeeOf(fee).gt(0);
}

function changeTo({ addOn, periodUntil, ...fee }: FeeInForce, from: number): FeeChange {
  return { addOn, from, periodUntil, fees: within([fee], from).filter(costs) };
}

/** A void forgives a fee until it next changes, so only a change is billed. After an end, any fee is one. */
function feeChanges(
  before: Invoicing,
  wanted: readonly FeeInForce[],
  now: number,
): { inForce: FeeInForce[]; changes: FeeChange[] } {
  const changes: FeeChange[] = [];
  const inForce = wanted.map((fee) => {
    const old = before.inForce.find(({ addOn }) => addOn === fee.addOn);
    const goesOn =
      before.month && old && old.until > now && old.periodUntil === fee.periodUntil && isSameRate(old, fee);
    if (goesOn && old.until >= fee.until) return old;
    if (costs(old) || costs(fee))
      changes.push({ ...changeTo(fee, goesOn ? old.until : now), isReturn: (old && !before.month) || undefined });
    return fee;
  });
  const ends = before.inForce
    .filter((old) => costs(old) && old.until > now && !wanted.some(({ addOn }) => addOn === old.addOn))
    .map(({ addOn }) => ({ addOn, from: now, fees: [] }));
  return { inForce, changes: [...changes, ...ends] };
}

/** Whether a subscription that has ended could go on with its base plan as it was, and be charged nothing for it. */
export function isPaidUp({ inForce, charged }: Invoicing, now: number): boolean {
  const fee = inForce.find(({ addOn, until }) => !addOn && until > now);
  const row = chargedAt(charged, now).find(({ addOn }) => !addOn);
  const standing = row ? leftToReturnTo(row).fees : [];
  return (
    fee !== undefined &&
    netOf([...changeTo(fee, now).fees, ...standing.map(reversed)]).every(({ isCredit }) => isCredit)
  );
}

/** From now until then, the amount is this one. */
function counted(old: Prorated | undefined, amount: Amount, now: number, until: number): Prorated {
  const ahead = (rate: Amount, end: number): Decimal => Decimal(rate).times(Math.max(0, end - now));
  const change = ahead(amount, until).minus(ahead(old?.amount ?? 0, old?.until ?? now));
  return { amount, until, unbilled: change.plus(old?.unbilled ?? 0).toFixed() };
}

/** Ends the open month's stretch. `unused` is absent where the next month follows. */
function closeMonth(
  before: Invoicing,
  month: OpenMonth,
  unused: UnusedTime | undefined,
  now: number,
): { invoicing: Invoicing; usage: UsageDue } {
  const paidUntil = Math.min(month.until, before.inForce.find(({ addOn }) => !addOn)?.until ?? now);
  const close = (old: Prorated | undefined, isKept: boolean): [share: string, rest: Prorated] => {
    const { unbilled, ...rest } = counted(old, old?.amount ?? 0, now, isKept ? paidUntil : now);
    return [Decimal(unbilled).div(month.length).toFixed(), { ...rest, unbilled: '0' }];
  };
  const [minimumDue, minimum] = close(before.minimum, unused === 'fee and minimum kept');
  const [creditDue, usageCredit] = close(before.usageCredit, unused !== 'credited');
  const { from, until: monthUntil, plan } = month;
  const keptUntil = { minimum: minimum.until, credit: usageCredit.until };
  return {
    invoicing: { ...before, month: undefined, minimum, usageCredit },
    usage: {
      run: before.run,
      from,
      until: now,
      monthUntil,
      keptUntil,
      plan,
      minimum: minimumDue,
      usageCredit: creditDue,
    },
  };
}

/** A return finds the `usageCredit` of all that the kept fee pays for, also in a later month of a year. */
function keptCredit({ month: open, inForce, usageCredit }: Invoicing, month: Period): Prorated | undefined {
  const paidUntil = Math.min(month.until, inForce.find(({ addOn }) => !addOn)?.until ?? 0);
  const from = Math.max(month.from, usageCredit?.until ?? paidUntil);
  return !open && usageCredit && from < paidUntil
    ? counted(undefined, usageCredit.amount, from, paidUntil)
    : usageCredit;
}

function openMonth(before: Invoicing, { plan, month, minimum, usageCredit }: Billable, now: number): Invoicing {
  return {
    ...before,
    month: { from: before.month?.from ?? now, until: month.until, length: lengthOf(month), plan },
    minimum: counted(before.minimum, minimum, now, month.until),
    usageCredit: counted(keptCredit(before, month), usageCredit, now, month.until),
  };
}

/** `state` is what is held from now on, or else how it has ended. `due` is absent if there is nothing to record. */
export function compare(
  before: Invoicing,
  state: Billable | UnusedTime,
  now: number,
  currency: string,
): { invoicing: Invoicing; due?: Due } {
  const [billable, unused] = typeof state === 'string' ? [undefined, state] : [state, undefined];
  const { month } = before;
  const closed = month && (!billable || month.until <= now) ? closeMonth(before, month, unused, now) : undefined;
  const months = billable ? openMonth(closed?.invoicing ?? before, billable, now) : (closed?.invoicing ?? before);

  const isKept = !billable && unused !== 'credited';
  const { inForce, changes } = isKept ? { ...before, changes: [] } : feeChanges(before, billable?.fees ?? [], now);
  const { charged, billed } = billChanges(before.charged, changes, { at: now, currency });
  const due = closed || changes.length > 0 ? { changes, ...billed, usage: closed?.usage } : undefined;
  const run = billable && !month ? before.run + 1 : before.run;
  return {
    invoicing: { ...months, run, billCount: before.billCount + (due ? 1 : 0), markedAt: now, inForce, charged },
    due,
  };
}
