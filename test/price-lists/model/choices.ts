// A choice is a plan with a deal and a quantity: what it costs, what it gives, and whether another is a fall from it.
import { compare, product, ratio, sum } from './fractions.ts';
import { termsOf } from './units.ts';

const RESETS_A_YEAR = { day: 365, month: 12, year: 1, never: 1 };

export const hasQuantity = ({ entitlements }) => Object.values(entitlements).some((one) => one.perQuantity);
export const termsIn = (choice, type) => termsOf(choice.entitlements[type], choice.quantity);
export const feeOf = ({ price = 0, quantity }) => product(price, quantity);
export const hasDeal = ({ deal }) => Object.keys(deal).length > 0;

export function choiceOf(config, plan, deal = {}, quantity = 1) {
  const { interval = 'month', minimum = 0, usageCredit = 0, price, entitlements } = config.plans[plan];
  const terms = { price: deal.price ?? price, entitlements: { ...entitlements, ...deal.entitlements } };
  return { plan, interval, minimum, usageCredit, deal, ...terms, quantity: hasQuantity(terms) ? quantity : 1 };
}

const monthsIn = ({ interval }) => (interval === 'year' ? 12 : 1);
/** The least that a period costs. */
export const floorOf = (choice) => sum(feeOf(choice), product(choice.minimum, monthsIn(choice)));

function givesLess(from, to, type) {
  const [before, after] = [termsIn(from, type), termsIn(to, type)];
  const inAYear = (terms, key) => terms[key] * RESETS_A_YEAR[terms.reset ?? 'month'];
  return ['limit', 'free'].some((key) => inAYear(after, key) < inAYear(before, key));
}

export const isFall = (from, to) =>
  [feeOf, floorOf].some((costOf) => compare(costOf(to), costOf(from)) < 0) ||
  monthsIn(to) < monthsIn(from) ||
  Object.keys(from.entitlements).some((type) => givesLess(from, to, type));

const monthlyFloorOf = (choice) => product(floorOf(choice), ratio(1, monthsIn(choice)));
export const costsMore = (from, to) =>
  [feeOf, floorOf, monthlyFloorOf].some((costOf) => compare(costOf(to), costOf(from)) > 0);
