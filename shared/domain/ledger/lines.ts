import { inMinorUnits } from '../basics/currency.ts';
import { chronologicalUuid, NIL_UUID } from '../basics/ids.ts';
import { type Amount, Decimal, sum } from '../basics/money.ts';
import { timestampOf } from '../basics/time.ts';
import { lengthOf, type Period } from '../catalogue/periods.ts';
import type { Bill, Fee, UsageDue } from '../fees/bill.ts';
import type { BillerName } from '../rating/accrual.ts';
import { type Charge, type ChargeKind, type ChargeView, isKept } from '../rating/charge.ts';
import { type Statement, type StatementLine, withLine } from './statement.ts';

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
interface Entry extends Period, Pick<Line, 'kind' | 'plan' | 'entitlementType' | 'description'> {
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

function draftOf(entries: readonly Entry[], { subscriptionId, number, currency, biller }: Origin): Draft {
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
  const { plan, title = plan, interval, price, quantity, length, isCredit, from, until } = fee;
  const name = quantity === 1 ? title : `${title} × ${quantity}`;
  const stretch = lengthOf(fee) === length ? `one ${interval}` : `part of a ${interval}`;
  return {
    kind: 'fee',
    plan,
    description: `${name}, ${isCredit ? 'unused time' : stretch}`,
    from,
    until,
    quantity,
    unit: `unit-${interval}`,
    unitPrice: price,
    amount: Decimal(price)
      .times(isCredit ? -quantity : quantity)
      .times(lengthOf(fee))
      .div(length),
  };
}

function usageLine(line: StatementLine, due: Period, currency: string): Line {
  const { plan, entitlementType, unit, unitPrice, units, quantity, amount } = line;
  const rate = `${unitPrice} ${units ? `for ${units}` : 'each'}${unit.replace(/^unit-?/, '').replace(/.+/, ' per $&')}`;
  const description = `${entitlementType} at ${rate}`;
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

function inOrder(a: StatementLine, b: StatementLine): number {
  const nameOf = ({ entitlementType, plan, unit, units }: StatementLine): string =>
    [entitlementType, plan, unit, units].join();
  return Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)) || Decimal(b.unitPrice).cmp(a.unitPrice);
}

/** Measured against the lines as they are shown, so that the invoice comes to the minimum to the cent. */
function adjustments(due: UsageDue, lines: readonly StatementLine[], currency: string): Entry[] {
  const { from, until, plan } = due;
  const shown = sum(
    lines.map(({ amount, biller }) => (biller === 'invoice' ? inMinorUnits(amount, currency) : amount)),
  );
  const used = shown.lt(0) ? Decimal(0) : shown;
  const above = used.minus(due.minimum);
  const entry = (kind: ChargeKind, description: string, amount: Decimal): Entry[] => [
    { kind, plan, description, from, until, amount },
  ];
  if (above.lt(0)) return entry('minimum', 'Up to the minimum for usage', above.neg());
  return entry('credit', 'Usage credit', (above.lt(due.usageCredit) ? above : Decimal(due.usageCredit)).neg());
}

/** Whether a bill takes a statement: its own month's, and any from before that a late refund has begun. */
export function isDueWith({ subscriptionId, usage }: Bill, statement: Statement): boolean {
  if (!usage || statement.subscriptionId !== subscriptionId) return false;
  return statement.run < usage.run || (statement.run === usage.run && statement.monthUntil <= usage.monthUntil);
}

export function draftBill(bill: Bill, statements: readonly Statement[]): Draft {
  const { usage: due, currency } = bill;
  const fees = draftOf(bill.fees.map(feeEntry), bill);
  if (!due) return fees;

  const linesOf = (some: readonly Statement[]): StatementLine[] =>
    some.flatMap(({ lines }) => lines).reduce(withLine, []);
  const own = statements.filter(({ run, monthUntil }) => run === due.run && monthUntil === due.monthUntil);
  const adjusted = draftOf(adjustments(due, linesOf(own), currency), bill);
  const usage = linesOf(statements)
    .filter(({ biller, amount }) => biller === 'invoice' && Number(amount) !== 0)
    .sort(inOrder)
    .map((line) => usageLine(line, due, currency));
  return { lines: [...fees.lines, ...usage, ...adjusted.lines], charges: [...fees.charges, ...adjusted.charges] };
}

/** Something that belongs to no plan: set-up, a credit, or a grant that was bought. */
export interface OneOff extends Pick<Entry, 'description' | 'entitlementType'> {
  /** A random id. */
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
