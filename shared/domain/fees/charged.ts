// What stands charged of a subscription's fees, and the one rule that bills a change: credit what stands, and charge what
// should. A void or a refund plays the same rule again over the bills that came after it.

import { inMinorUnits } from '../basics/currency.ts';
import { atLeastZero, Decimal, least, sum } from '../basics/money.ts';
import { amountOf, type Fee, isSameRate, netOf, reversed, within } from './fee.ts';

/** From an instant on, these are the fees of the base plan or of one add-on. */
export interface FeeChange {
  /** Absent for the base plan. */
  addOn?: string;
  from: number;
  /** None for an end, or a plan without a fee. */
  fees: Fee[];
  /** The end of the period that then runs. Absent for an end. */
  periodUntil?: number;
  /** It resumes what had ended. */
  isReturn?: boolean;
}

/** What stands charged for the time to come, of the base plan or of one add-on. */
export interface Charged {
  addOn?: string;
  fees: Fee[];
  periodUntil: number;
  /** What has been refunded in this period, and not yet taken off a credit. */
  refunded?: string;
  /** The invoice of these fees has been refunded whole. */
  isPaidBack?: boolean;
}

/** The fees of one invoice. */
export interface BilledFees {
  fees: Fee[];
  /** What is taken off their credit because it has been refunded. */
  refundOffset?: string;
}

function unlessZero(amount: Decimal): string | undefined {
  return amount.eq(0) ? undefined : amount.toFixed();
}

/** As an invoice shows them. */
export function totalOfFees({ fees, refundOffset = '0' }: BilledFees, currency: string): Decimal {
  return sum([...fees.map((fee) => inMinorUnits(amountOf(fee), currency)), refundOffset]);
}

/** Forgets what is past, so that nothing grows with the years. */
export function chargedAt(charged: readonly Charged[], at: number): Charged[] {
  return charged
    .map((one) => ({ ...one, fees: within(one.fees, at), refunded: one.periodUntil > at ? one.refunded : undefined }))
    .filter(({ fees, refunded }) => fees.length > 0 || refunded);
}

/** A fee that was refunded whole is not there to return to, no more than a voided one. */
export function leftToReturnTo(charged: Charged): Charged {
  return charged.isPaidBack ? { ...charged, fees: [], refunded: undefined } : charged;
}

function followedBy(earlier: readonly Fee[], later: readonly Fee[]): Fee[] {
  const [last, first] = [earlier.at(-1), later[0]];
  return last && first && last.until === first.from && isSameRate(last, first)
    ? [...earlier.slice(0, -1), { ...first, from: last.from }, ...later.slice(1)]
    : [...earlier, ...later];
}

/** A refund that lapses sooner is taken off first. */
function offsetRefunds(charged: readonly Charged[], credit: Decimal): { charged: Charged[]; offset: Decimal } {
  let left = credit;
  const rest = charged
    .toSorted((a, b) => a.periodUntil - b.periodUntil)
    .map((one) => {
      const taken = least(one.refunded ?? 0, left);
      left = left.minus(taken);
      return { ...one, refunded: unlessZero(Decimal(one.refunded ?? 0).minus(taken)) };
    });
  return { charged: rest, offset: credit.minus(left) };
}

export function billChanges(
  before: readonly Charged[],
  changes: readonly FeeChange[],
  { at, currency }: { at: number; currency: string },
): { charged: Charged[]; billed: BilledFees } {
  const rows = new Map(chargedAt(before, at).map((one) => [one.addOn, one]));
  const differences = changes.flatMap(({ addOn, from, fees, periodUntil, isReturn }) => {
    const row: Charged = rows.get(addOn) ?? { fees: [], periodUntil: at };
    const { fees: standing, isPaidBack, ...old } = isReturn ? leftToReturnTo(row) : row;
    const after = followedBy(within(standing, at, from), fees);
    rows.set(addOn, { ...old, addOn, fees: after, periodUntil: periodUntil ?? old.periodUntil });
    return netOf([...within(standing, from).map(reversed), ...fees]);
  });

  const fees = differences.toSorted((a, b) => Number(b.isCredit ?? false) - Number(a.isCredit ?? false));
  const total = totalOfFees({ fees }, currency);
  const { charged, offset } = offsetRefunds([...rows.values()], atLeastZero(total.neg()));
  return { charged: chargedAt(charged, at), billed: { fees, refundOffset: unlessZero(offset) } };
}

/** Notes a refund of the invoice that has just billed these changes. It lasts for the period of their first fee. */
export function withRefund(
  charged: readonly Charged[],
  changes: readonly FeeChange[],
  amount: Decimal,
  currency: string,
): Charged[] {
  const charging = changes.filter(({ fees }) => fees.length > 0);
  const isWhole = amount.gt(0) && amount.gte(totalOfFees({ fees: changes.flatMap(({ fees }) => fees) }, currency));
  return charged.map((one) => {
    const place = charging.findIndex(({ addOn }) => addOn === one.addOn);
    if (place < 0) return one;
    const refunded = place === 0 ? unlessZero(amount.plus(one.refunded ?? 0)) : one.refunded;
    return { ...one, refunded, isPaidBack: isWhole || undefined };
  });
}
