import type { Changed } from '../audit/event.ts';
import { inMinorUnits, placesOf } from '../basics/currency.ts';
import { NIL_UUID } from '../basics/ids.ts';
import { type Amount, Decimal } from '../basics/money.ts';
import { fieldProblem, Problem } from '../basics/problem.ts';
import { describeInvoice, type Invoice, type InvoiceView } from './invoice.ts';
import { type Draft, draftOf, type Entry } from './lines.ts';

export interface RefundRequest {
  amount?: Amount;
  reason?: string;
}

export function refundableOf({ amountPaid, amountRefunded }: InvoiceView): Decimal {
  return Decimal(amountPaid).minus(amountRefunded);
}

/** Never so where carried credit paid some of it, since a refund does not return that. */
export function isRefundedWhole({ amountRefunded, total }: InvoiceView): boolean {
  return Number(amountRefunded) > 0 && Decimal(amountRefunded).eq(total);
}

function checkedAmount(view: InvoiceView, asked: Amount | undefined): Decimal {
  const { currency, state } = view;
  const left = refundableOf(view);
  const amount = Decimal(asked ?? left);
  if (asked !== undefined && amount.lte(0)) throw fieldProblem('ruleViolation', 'amount', 'Must be more than 0');
  if (!amount.eq(inMinorUnits(amount, currency)))
    throw fieldProblem('ruleViolation', 'amount', `An amount in ${currency} has at most ${placesOf(currency)} places`);
  if (left.eq(0)) {
    const reason =
      state === 'open'
        ? 'The invoice has not been paid; void it instead'
        : 'Nothing that was paid of the invoice is left to refund';
    throw new Problem('conflict', { reason });
  }
  if (amount.gt(left))
    throw fieldProblem('conflict', 'amount', `Only ${inMinorUnits(left, currency)} ${currency} is left to refund`);
  return amount;
}

/** `name` keeps its charge apart from those of the invoice's other refunds. */
export function draftRefundLine(
  { id, number, currency, subscriptionID: subscriptionId = NIL_UUID }: InvoiceView,
  { amount, reason, name }: { amount: Decimal; reason?: string; name: string },
  now: number,
): Draft {
  const description = `Refund of invoice ${number}${reason ? `: ${reason}` : ''}`;
  const entry: Entry = { kind: 'refund', description, from: now, until: now, amount: amount.neg() };
  return draftOf([entry], { subscriptionId, number: `${id} ${name}`, currency, biller: 'invoice' });
}

/** The invoice as the refund leaves it, and the draft of the refund's own invoice. */
export function draftRefund<T extends Invoice>(
  invoice: T,
  { amount: asked, reason }: RefundRequest,
  now: number,
): { refunded: Changed<T>; draft: Draft } {
  const { view } = invoice;
  const { currency } = view;
  const amount = checkedAmount(view, asked);
  const amountRefunded = inMinorUnits(amount.plus(view.amountRefunded), currency);
  const what = `had ${inMinorUnits(amount, currency)} ${currency} refunded`;
  return {
    refunded: {
      record: { ...invoice, view: { ...view, amountRefunded } },
      happenings: [{ name: 'invoice.refunded', description: describeInvoice(view, what) }],
    },
    draft: draftRefundLine(view, { amount, reason, name: amountRefunded }, now),
  };
}
