import { type Amount, Decimal } from '../basics/money.ts';
import type { Interval } from '../catalogue/config.ts';
import { lengthOf, type Period } from '../catalogue/periods.ts';

/** A plan's fee for some of a period. */
export interface Fee extends Period {
  plan: string;
  title?: string;
  interval: Interval;
  price: Amount;
  quantity: number;
  /** Of the whole period, in milliseconds. */
  length: number;
  /** The time was charged and will not be used. */
  isCredit?: boolean;
  /** On a further invoice: it undoes a line of an earlier one. */
  isReversal?: boolean;
}

/** For the whole period. */
export function wholeFeeOf({ price, quantity }: Fee): Decimal {
  return Decimal(price).times(quantity);
}

export function amountOf(fee: Fee): Decimal {
  return wholeFeeOf(fee)
    .times(fee.isCredit ? -lengthOf(fee) : lengthOf(fee))
    .div(fee.length);
}

export function reversed(fee: Fee): Fee {
  return { ...fee, isCredit: fee.isCredit ? undefined : true };
}

/** The parts of the fees that lie between two instants. */
export function within(fees: readonly Fee[], from: number, until = Number.POSITIVE_INFINITY): Fee[] {
  return fees
    .map((fee) => ({ ...fee, from: Math.max(fee.from, from), until: Math.min(fee.until, until) }))
    .filter((fee) => lengthOf(fee) > 0);
}

export function isSameRate(a: Fee, b: Fee): boolean {
  return wholeFeeOf(a).times(b.length).eq(wholeFeeOf(b).times(a.length));
}

function cancels(a: Fee, b: Fee): boolean {
  return Boolean(a.isCredit) !== Boolean(b.isCredit) && a.from < b.until && b.from < a.until && isSameRate(a, b);
}

/** Time that is both charged and credited at one rate is neither. */
export function netOf(fees: readonly Fee[]): Fee[] {
  const outside = (fee: Fee, other: Fee): Fee[] => [...within([fee], 0, other.from), ...within([fee], other.until)];
  for (const [index, one] of fees.entries()) {
    const otherIndex = fees.findIndex((other) => cancels(one, other));
    const other = fees[otherIndex];
    if (other)
      return netOf(
        fees.flatMap((fee, at) =>
          at === index || at === otherIndex ? outside(fee, at === index ? other : one) : [fee],
        ),
      );
  }
  return [...fees];
}
