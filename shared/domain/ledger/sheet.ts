import { isSame } from '../basics/canonical.ts';
import { sum } from '../basics/money.ts';
import { type Accrual, type BillerName, monthOf } from '../rating/accrual.ts';
import { type ChargeView, chargeOf } from '../rating/charge.ts';

export interface SheetLine
  extends Pick<ChargeView, 'plan' | 'entitlementType' | 'unit' | 'unitPrice' | 'units' | 'quantity' | 'amount'> {
  biller?: BillerName;
}

export interface SheetName {
  subscriptionId: string;
  run: number;
  monthUntil: number;
}

/**
 * The sums of one month's closed usage charges, until its invoice takes them. A month can have more charges than a
 * transaction holds, so the invoice marks none of them: they count as sent once their sheet is gone.
 */
export interface Sheet extends SheetName {
  /** That of its first charge. A refund after the invoice begins another sheet of the same name. */
  id: string;
  lines: SheetLine[];
}

/** Undefined for an accrual of a plan that has no invoices. */
export function sheetNameOf(accrual: Accrual): SheetName | undefined {
  const { subscriptionId, run, from } = accrual;
  const monthUntil = monthOf(accrual, from)?.until;
  return run === undefined || monthUntil === undefined ? undefined : { subscriptionId, run, monthUntil };
}

export function withLine(lines: readonly SheetLine[], line: SheetLine): SheetLine[] {
  const nameOf = ({ quantity, amount, ...name }: SheetLine): object => name;
  const index = lines.findIndex((other) => isSame(nameOf(other), nameOf(line)));
  const old = lines[index];
  if (!old) return [...lines, line];
  const plus = (part: 'quantity' | 'amount'): string => sum([old[part], line[part]]).toFixed();
  return lines.with(index, { ...line, quantity: plus('quantity'), amount: plus('amount') });
}

/** A charge of 0 is not kept, but its units are, so that a line's quantity does not depend on when work ran. */
export function withAccrual(sheet: Sheet | undefined, name: SheetName, type: string, accrual: Accrual): Sheet {
  const { view, biller } = chargeOf(type, accrual);
  const { id, plan, entitlementType, unit, unitPrice, units, quantity, amount } = view;
  const line = { plan, entitlementType, unit, unitPrice, units, quantity, amount, biller };
  return { ...name, id: sheet?.id ?? id, lines: withLine(sheet?.lines ?? [], line) };
}
