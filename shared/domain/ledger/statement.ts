import { isSame } from '../basics/canonical.ts';
import { sum } from '../basics/money.ts';
import { type Accrual, type BillerName, monthOf } from '../rating/accrual.ts';
import { type ChargeView, chargeOf } from '../rating/charge.ts';

export interface StatementLine
  extends Pick<ChargeView, 'plan' | 'entitlementType' | 'unit' | 'unitPrice' | 'units' | 'quantity' | 'amount'> {
  biller?: BillerName;
  /** The end of the month that it belongs to, where that is not the statement's. */
  month?: number;
}

export interface StatementName {
  subscriptionId: string;
  run: number;
  monthUntil: number;
}

/**
 * The sums of one month's closed usage charges, until its invoice takes them. A month can have more charges than a
 * transaction holds, so the invoice marks none of them: they count as sent once their statement is gone.
 */
export interface Statement extends StatementName {
  /** That of its first charge. A refund after the invoice begins another statement of the same name. */
  id: string;
  lines: StatementLine[];
}

/** Undefined for an accrual of a plan that has no invoices. */
export function statementNameOf(accrual: Accrual): StatementName | undefined {
  const { subscriptionId, run, from } = accrual;
  const monthUntil = monthOf(accrual, from)?.until;
  return run === undefined || monthUntil === undefined ? undefined : { subscriptionId, run, monthUntil };
}

export function withLine(lines: readonly StatementLine[], line: StatementLine): StatementLine[] {
  const nameOf = ({ quantity, amount, ...name }: StatementLine): object => name;
  const index = lines.findIndex((other) => isSame(nameOf(other), nameOf(line)));
  const old = lines[index];
  if (!old) return [...lines, line];
  const plus = (part: 'quantity' | 'amount'): string => sum([old[part], line[part]]).toFixed();
  return lines.with(index, { ...line, quantity: plus('quantity'), amount: plus('amount') });
}

/** A charge of 0 is not kept, but its units are, so that a line's quantity does not depend on when work ran. */
export function withAccrual(
  statement: Statement | undefined,
  name: StatementName,
  type: string,
  accrual: Accrual,
): Statement {
  const { view, biller } = chargeOf(type, accrual);
  const { id, plan, entitlementType, unit, unitPrice, units, quantity, amount } = view;
  const line = { plan, entitlementType, unit, unitPrice, units, quantity, amount, biller, month: accrual.month };
  return { ...name, id: statement?.id ?? id, lines: withLine(statement?.lines ?? [], line) };
}
