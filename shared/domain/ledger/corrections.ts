// What a void or a refund means for the bills that came after its invoice. Nothing is edited: a further invoice bills the
// difference between what they should have been and what stands.

import { isSame } from '../basics/canonical.ts';
import { NIL_UUID } from '../basics/ids.ts';
import { atLeastZero, Decimal, least, sum } from '../basics/money.ts';
import { type BilledFees, type Charged, totalOfFees } from '../fees/charged.ts';
import { netOf, reversed } from '../fees/fee.ts';
import { type Correction, type History, type Replay, refundedFeesOf, replay } from './history.ts';
import type { Invoice } from './invoice.ts';
import { type Draft, draftOf, feeEntries, unreturnedEntry } from './lines.ts';
import { type InvoicedMonths, repriced } from './months.ts';
import { isRefundedWhole } from './refund.ts';

/** An invoice before and after it is voided, or some of it is refunded. */
export interface Forgiveness {
  before: Invoice;
  after: Invoice;
}

export interface Settlement {
  /** Of the further invoice. It has no line where nothing came after. */
  draft: Draft;
  corrections: Correction[];
  months: InvoicedMonths;
  /** Brings what the subscription remembers into line. */
  restate(charged: readonly Charged[]): Charged[];
}

function differenceOf(right: readonly BilledFees[], standing: readonly BilledFees[]): BilledFees {
  const offsetOf = (bills: readonly BilledFees[]): Decimal => sum(bills.map(({ refundOffset = '0' }) => refundOffset));
  const fees = [
    ...standing.flatMap((one) => one.fees).map((fee) => ({ ...reversed(fee), isReversal: true })),
    ...right.flatMap((one) => one.fees),
  ];
  return { fees: netOf(fees), refundOffset: offsetOf(right).minus(offsetOf(standing)).toFixed() };
}

function isGivenBack({ view }: Invoice): boolean {
  return view.state === 'void' || isRefundedWhole(view);
}

/**
 * Only the bills that this void or refund alters are put right, so nothing else of the past is billed again. A further
 * invoice that the vendor gave back is not billed again either, and nor is it credited when its own bill is voided.
 */
function correctionsOf({ invoices }: History, before: Replay, after: Replay, currency: string): Correction[] {
  const correctionsIn = (some: readonly Invoice[], bill: number): Correction[] =>
    some.flatMap(({ corrections = [] }) => corrections).filter((one) => one.bill === bill);
  return [...after.bills].flatMap(([bill, { issued, right }]) => {
    if (isSame(right, before.bills.get(bill)?.right)) return [];
    const difference = right
      ? differenceOf([right], [issued, ...correctionsIn(invoices, bill)])
      : differenceOf(
          [],
          correctionsIn(
            invoices.filter((one) => !isGivenBack(one)),
            bill,
          ),
        );
    return totalOfFees(difference, currency).eq(0) && difference.refundOffset === '0' ? [] : [{ bill, ...difference }];
  });
}

/** What is forgiven of each month that the invoice billed. Its minimum is forgiven only with all the rest. */
function forgivenOf(invoice: Invoice): Map<string, { all: Decimal; minimum: Decimal }> {
  const { state, amountRefunded } = invoice.view;
  let left = Decimal(amountRefunded).minus(refundedFeesOf(invoice));
  return new Map(
    Object.entries(invoice.entry?.months ?? {}).map(([month, { amount, minimum }]) => {
      const refunded = least(left, atLeastZero(Decimal(amount)));
      left = left.minus(refunded);
      const all = state === 'void' ? Decimal(amount) : refunded;
      return [month, { all, minimum: atLeastZero(Decimal(all.eq(amount) ? minimum : 0)) }];
    }),
  );
}

function forgiveMonths(
  invoiced: InvoicedMonths,
  { before, after }: Forgiveness,
): { months: InvoicedMonths; unreturned: Decimal } {
  const already = forgivenOf(before);
  let [months, unreturned] = [invoiced, Decimal(0)];
  for (const [month, { all, minimum }] of forgivenOf(after)) {
    const old = already.get(month);
    const change = { forgiven: all.minus(old?.all ?? 0), forgivenMinimum: minimum.minus(old?.minimum ?? 0) };
    const result = repriced(months, Number(month), change, after.view.currency);
    [months, unreturned] = [result.months, unreturned.plus(result.difference.unreturned)];
  }
  return { months, unreturned };
}

/** `history` has the invoice as it was before. */
export function settleForgiveness(
  history: History,
  invoiced: InvoicedMonths,
  forgiveness: Forgiveness,
  now: number,
): Settlement {
  const {
    id,
    number,
    subscriptionID: subscriptionId = NIL_UUID,
    currency,
    state,
    amountRefunded,
  } = forgiveness.after.view;
  const invoices = history.invoices.map((one) => (one.view.id === id ? forgiveness.after : one));
  const [before, after] = [replay(history, currency), replay({ ...history, invoices }, currency)];
  const corrections = correctionsOf(history, before, after, currency);
  const { months, unreturned } = forgiveMonths(invoiced, forgiveness);

  const cause = `invoice ${number} was ${state === 'void' ? 'voided' : 'refunded'}`;
  const billed = {
    fees: corrections.flatMap(({ fees }) => fees),
    refundOffset: sum(corrections.map(({ refundOffset = '0' }) => refundOffset)).toFixed(),
  };
  const entries = [...feeEntries(billed, now), unreturnedEntry(unreturned, { from: now, until: now })].map((entry) => ({
    ...entry,
    description: `${entry.description} (${cause})`,
  }));

  const rowOf = ({ charged }: Replay, addOn: string | undefined): Charged | undefined =>
    charged.find((one) => one.addOn === addOn);
  const isAltered = ({ addOn }: Charged): boolean => !isSame(rowOf(before, addOn), rowOf(after, addOn));
  return {
    draft: draftOf(entries, { subscriptionId, number: `${id} ${amountRefunded}`, currency, biller: 'invoice' }),
    corrections,
    months,
    restate: (charged) => [...charged.filter((one) => !isAltered(one)), ...after.charged.filter(isAltered)],
  };
}
