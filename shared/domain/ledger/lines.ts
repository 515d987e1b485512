import { inMinorUnits } from '../basics/currency.ts';
import { chronologicalUuid, NIL_UUID } from '../basics/ids.ts';
import { type Amount, Decimal } from '../basics/money.ts';
import { timestampOf } from '../basics/time.ts';
import { lengthOf, type Period } from '../catalogue/periods.ts';
import type { BilledFees } from '../fees/charged.ts';
import { amountOf, type Fee } from '../fees/fee.ts';
import type { BillerName } from '../rating/accrual.ts';
import { type Charge, type ChargeKind, type ChargeView, isKept } from '../rating/charge.ts';
import type { StatementLine } from './statement.ts';

export interface Line {
  kind: ChargeKind;
  plan?: string;
  entitlementType?: string;
  description: string;
  fromTimestamp: string;
  untilTimestamp: string;
  quantity: string;
  amount: string;
}

/** An invoice's lines, and those of their charges that no meter has made. */
export interface Draft {
  lines: Line[];
  charges: Charge[];
}

/** A line that is one charge. */
export interface Entry extends Period, Pick<Line, 'kind' | 'plan' | 'entitlementType' | 'description'> {
  quantity?: number;
  unit?: string;
  unitPrice?: Amount;
  amount: Decimal;
}

interface Origin {
  subscriptionId: string;
  /** Keeps its charges' ids apart from others of the same instant. */
  number: number | string;
  currency: string;
  biller: BillerName;
}

function span({ from, until }: Period): Pick<Line, 'fromTimestamp' | 'untilTimestamp'> {
  return { fromTimestamp: timestampOf(from), untilTimestamp: timestampOf(until) };
}

export function draftOf(entries: readonly Entry[], { subscriptionId, number, currency, biller }: Origin): Draft {
  const made = entries.map((entry, index) => {
    const { kind, plan, entitlementType, description, quantity = 1, unit = 'unit', unitPrice } = entry;
    const amount = entry.amount.round(Decimal.DP).toFixed();
    const common = { kind, plan, entitlementType, ...span(entry), quantity: String(quantity) };
    const view: ChargeView = {
      type: 'application/grantbook-charge',
      version: '1.0',
      id: chronologicalUuid(entry.from, index + 1, subscriptionId, number, kind),
      subscriptionID: subscriptionId,
      ...common,
      unit,
      unitPrice: Decimal(unitPrice ?? amount).toFixed(),
      amount,
      currency,
      state: 'pending',
    };
    const charge: Charge = { view, route: 'direct', biller };
    return { charge, line: { ...common, description, amount: inMinorUnits(amount, currency) } };
  });
  const kept = made.filter(({ charge }) => isKept(charge));
  return { charges: kept.map(({ charge }) => charge), lines: biller === 'invoice' ? kept.map(({ line }) => line) : [] };
}

function feeEntry(fee: Fee): Entry {
  const { plan, title = plan, interval, price, quantity, length, isCredit, isReversal, from, until } = fee;
  const name = quantity === 1 ? title : `${title} × ${quantity}`;
  const stretch = lengthOf(fee) === length ? `one ${interval}` : `part of a ${interval}`;
  const [charged, credited] = isReversal
    ? ['credit for unused time taken back', 'charge taken back']
    : [stretch, 'unused time'];
  const description = `${name}, ${isCredit ? credited : charged}`;
  return {
    kind: 'fee',
    plan,
    description,
    from,
    until,
    quantity,
    unit: `unit-${interval}`,
    unitPrice: price,
    amount: amountOf(fee),
  };
}

export function feeEntries({ fees, refundOffset = '0' }: BilledFees, at: number): Entry[] {
  const description = 'Unused time that has been refunded';
  return [...fees.map(feeEntry), { kind: 'fee', description, from: at, until: at, amount: Decimal(refundOffset) }];
}

export function unreturnedEntry(amount: Decimal, period: Period): Entry {
  return { kind: 'other', description: 'Not given back, as it was voided or refunded', ...period, amount };
}

export function usageLine(line: StatementLine, due: Period, currency: string): Line {
  const { plan, entitlementType, unit, unitPrice, units, quantity, amount } = line;
  const rate = `${unitPrice} ${units ? `for ${units}` : 'each'}${unit.replace(/^unit-?/, '').replace(/.+/, ' per $&')}`;
  const description = `${entitlementType} at ${rate}${Number(quantity) < 0 ? ', given back' : ''}`;
  return {
    kind: 'usage',
    plan,
    entitlementType,
    description,
    ...span(due),
    quantity,
    amount: inMinorUnits(amount, currency),
  };
}

/** Something that belongs to no plan: set-up, a credit, or a grant that was bought. */
export interface OneOff extends Pick<Entry, 'description' | 'entitlementType'> {
  /** A grant's id, or a random one. */
  id: string;
  amount: Amount;
}

export function draftOneOff(oneOff: OneOff, currency: string, biller: BillerName, now: number): Draft {
  const { id: number, amount, description, entitlementType } = oneOff;
  const entry = {
    kind: 'other',
    description,
    entitlementType,
    from: now,
    until: now,
    amount: Decimal(amount),
  } as const;
  return draftOf([entry], { subscriptionId: NIL_UUID, number, currency, biller });
}
