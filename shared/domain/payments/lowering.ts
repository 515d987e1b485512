// Nobody is asked to pay for time that was taken back, so its credit first lowers the invoice that charged that time.

import { inMinorUnits } from '../basics/currency.ts';
import { type Amount, Decimal, least } from '../basics/money.ts';
import type { InvoiceView } from '../ledger/invoice.ts';
import type { Line } from '../ledger/lines.ts';
import type { InvoiceRecord } from './collection.ts';

/** Each is an item in the credit's transaction. Credit beyond them is carried. */
const MOST_LOWERED = 5;

/** The difference comes from the account's carried credit, or goes back to it. */
export function withAmountDue<T extends InvoiceRecord>(invoice: T, amountDue: Amount | Decimal): T {
  const view = { ...invoice.view, amountDue: inMinorUnits(amountDue, invoice.view.currency) };
  return { ...invoice, view, collection: { ...invoice.collection, isLowered: true } };
}

/** Stripe has not taken its last credit off, which is therefore carried like any other. */
export function restored<T extends InvoiceRecord>(invoice: T, amountDue: Amount): T {
  return { ...withAmountDue(invoice, amountDue), loweredBy: undefined };
}

function givesBack(credit: Line, charge: Line): boolean {
  const overlaps = credit.fromTimestamp < charge.untilTimestamp && charge.fromTimestamp < credit.untilTimestamp;
  const isSameSort = (credit.kind === 'fee') === (charge.kind === 'fee');
  return Number(credit.amount) < 0 && Number(charge.amount) > 0 && isSameSort && overlaps;
}

export function canLower({ subscriptionID, total, refundOf }: InvoiceView): boolean {
  return subscriptionID !== undefined && !refundOf && Number(total) < 0;
}

/** Those of Stripe's invoices that a subscription's negative one lowers, the latest first, as it leaves them. */
export function loweredBy(credit: InvoiceView, collected: readonly InvoiceRecord[]): InvoiceRecord[] {
  const hasCharged = ({ view: { subscriptionID, state, amountDue, lines } }: InvoiceRecord): boolean =>
    subscriptionID === credit.subscriptionID &&
    state === 'open' &&
    Number(amountDue) > 0 &&
    lines.some((charge) => credit.lines.some((line) => givesBack(line, charge)));
  let left = Decimal(credit.total).neg();
  return collected
    .filter(hasCharged)
    .sort((a, b) => b.view.number - a.view.number)
    .slice(0, MOST_LOWERED)
    .flatMap((invoice) => {
      const taken = least(left, invoice.view.amountDue);
      left = left.minus(taken);
      const lowered = withAmountDue(invoice, Decimal(invoice.view.amountDue).minus(taken));
      return taken.gt(0) ? [{ ...lowered, loweredBy: credit.number }] : [];
    });
}
