// What one entitlement gives and costs, worked out a unit at a time.
import { product, ratio } from './fractions.ts';

export const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** An entitlement as the file has it, for a quantity. `free` units cost nothing. */
export function termsOf(written, quantity = 1) {
  if (written === undefined) return { limit: 0, free: 0 };
  const terms = typeof written === 'object' ? written : { limit: Number(written) };
  const factor = terms.perQuantity ? quantity : 1;
  const limit = (terms.limit ?? -1) < 0 ? Infinity : terms.limit * factor;
  const isPriced = Boolean(terms.price ?? terms.tiers);
  return { ...terms, isPriced, limit, free: isPriced ? Math.min(limit, (terms.included ?? 0) * factor) : limit };
}

/** The price that applies at a place from 1, and what the unit there costs. */
export function unitAt({ price, tiers, units = 1, roundUp, free }, place) {
  if (roundUp) return { price, units, cost: (place - free - 1) % units === 0 ? price : 0 };
  const rate = price ?? tiers.find(({ upTo = Infinity }) => place <= upTo).price;
  return { price: rate, units, cost: product(rate, ratio(1, units)) };
}

export const emptyCount = (carried = 0) => ({ free: 0, priced: [], above: 0, carried });
export const placedIn = (count) => count.free + count.priced.length;
export const usedOf = (count) => placedIn(count) + count.above;
