// Format 2 did not say in which month a lot was charged. A count's `spent` tells which lots are of its latest month.

import { atLeastZero, Decimal } from '../basics/money.ts';
import { affordable, billedUnits, costOf } from '../catalogue/prices.ts';
import type { Count, Lot } from './count.ts';

/** Stands for any month before that one. Its invoice is the earlier release's, so its units go back at their price. */
const EARLIER_MONTH = 0;

function split(lot: Lot, earlier: number, month: number): Lot[] {
  const { quantity, after } = lot;
  const later = {
    ...lot,
    quantity: quantity - earlier,
    after: after === undefined ? undefined : after + earlier,
    month,
  };
  return [{ ...lot, quantity: earlier, month: EARLIER_MONTH }, later].filter((part) => part.quantity > 0);
}

export function withLotMonths(count: Count): Count {
  if (!count.lots?.some(({ month }) => month === undefined)) return count;
  const { amount = '0', until = EARLIER_MONTH } = count.spent ?? {};
  let left = Decimal(amount);
  const lots = count.lots.toReversed().map((lot) => {
    const cost = costOf(lot.price, billedUnits(lot, lot.size), lot.size);
    const unspent = cost.minus(left);
    left = atLeastZero(unspent.neg());
    return split(lot, unspent.gt(0) ? affordable([lot], unspent, lot.size).quantity : 0, until);
  });
  return { ...count, lots: lots.reverse().flat() };
}
