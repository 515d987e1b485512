// How many more priced units each entitlement of a quota may sell, within its limit and the month's budget.
import { compare, minus, sum } from './fractions.ts';
import { placedIn, unitAt, usedOf } from './units.ts';

const firstPriceOf = ({ terms }) => Number(terms.price ?? terms.tiers[0].price) / (terms.units ?? 1);

export const cheapestFirst = (sources) =>
  sources.filter(({ terms }) => terms.isPriced).sort((a, b) => firstPriceOf(a) - firstPriceOf(b));

/** Counting unit by unit is slow, and every look at a meter asks again. */
const bought = new Map();

/** How many units after `place` an amount pays for, up to `most`, and what they cost. */
function buy(terms, place, most, amount) {
  const key = JSON.stringify([terms, place, most, String(amount)]);
  if (bought.has(key)) return bought.get(key);
  let [units, cost] = [0, 0];
  for (; units < most; units++) {
    const more = sum(cost, unitAt(terms, place + units + 1).cost);
    if (compare(more, amount) > 0) break;
    cost = more;
  }
  bought.set(key, { units, cost });
  return { units, cost };
}

/**
 * Gives each source its `forSale`, and the `reach` that its limit shows. The account's `budget` is for all that the
 * month has `spent`, in any subscription. Without one, each entitlement has its own.
 */
export function withSales(sources, budget, spent) {
  let spentByAll = sum(...spent.flatMap(Object.values));
  for (const source of sources) Object.assign(source, { forSale: 0, reach: source.terms.limit });
  for (const source of cheapestFirst(sources)) {
    const { owner, terms, count } = source;
    // Units that were not charged take up the limit, but neither a place nor any of the budget.
    source.forSale = Math.max(0, terms.limit - Math.max(usedOf(count), terms.free));
    const whole = budget ?? terms.budget;
    if (whole === undefined) continue;
    const left = minus(whole, budget === undefined ? (spent.at(-1)[owner.name] ?? 0) : spentByAll);
    const place = Math.max(placedIn(count), terms.free);
    const reachFrom = (from, amount) => from + buy(terms, from, terms.limit - from, amount).units;
    const reach = compare(left, 0) < 0 ? Math.min(place, reachFrom(terms.free, whole)) : reachFrom(place, left);
    const { units, cost } = buy(terms, place, source.forSale, left);
    Object.assign(source, { forSale: units, reach: Math.min(terms.limit, reach) });
    spentByAll = sum(spentByAll, cost);
  }
  return sources;
}
