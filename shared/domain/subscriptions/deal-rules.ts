// A deal is agreed on certain terms. No later request may quietly turn it into another.

import { fieldProblem } from '../basics/problem.ts';
import { changesInterval, type NewTerms, withTerms } from './new-terms.ts';
import { type PlanCopy, takesQuantity } from './plan-copy.ts';
import type { HeldPlan } from './record.ts';

/** $800 for a year must not become $800 a month. */
function refusePriceOfOtherInterval(held: HeldPlan, terms: NewTerms | undefined): void {
  const waiting = held.waiting?.terms;
  const isPriceAlone = !terms?.listed && (terms?.price ?? undefined) !== undefined;
  if (isPriceAlone && changesInterval(held, waiting) && waiting?.price === undefined) {
    const reason = 'Another interval is waiting, so it is not clear which this is for; send the price with latest';
    throw fieldProblem('conflict', 'price', reason);
  }
  if (!changesInterval(held, terms) || terms?.price !== undefined) return;
  const coming = withTerms(held, waiting);
  if (coming.deal?.price === undefined || coming.interval === terms?.listed?.interval) return;
  const reason =
    "The plan has another interval now, so the deal's price no longer fits; send a price with latest, or null";
  throw fieldProblem('conflict', 'latest', reason);
}

/** $8 for each of ten seats must not become $8 for them all, nor $400 for them all $400 for each. */
function refusePriceOfOtherUnit(held: HeldPlan, terms: NewTerms | undefined): void {
  const hasPrice = [held, withTerms(held, held.waiting?.terms)].some(({ deal }) => deal?.price !== undefined);
  if (!terms || terms.price !== undefined || !hasPrice) return;
  const [had, has] = [takesQuantity(held), takesQuantity(withTerms(held, terms))];
  const losesQuantity = had && !has && (held.quantity ?? 1) > 1;
  if (!losesQuantity && (had === has || !terms.listed)) return;
  const reason = `The plan would be priced ${has ? 'by quantity' : 'as a whole'}, so the deal's price no longer fits; send a price too, or null`;
  throw fieldProblem('conflict', terms.listed ? 'latest' : 'entitlements', reason);
}

export function refuseUnfittingPrice(held: HeldPlan, terms: NewTerms | undefined): void {
  refusePriceOfOtherInterval(held, terms);
  refusePriceOfOtherUnit(held, terms);
}

/** Whether a deal has put a fixed number in place of what the quantity bought: of a capacity, or of everything. */
function isFixedByDeal(copy: PlanCopy): boolean {
  const dealt = copy.deal?.entitlements ?? {};
  const fixed = Object.entries(copy.entitlements).filter(
    ([type, { perQuantity }]) => perQuantity && Object.hasOwn(dealt, type) && !dealt[type]?.perQuantity,
  );
  const buysNothing = !takesQuantity({ ...copy, entitlements: { ...copy.entitlements, ...dealt } });
  return fixed.some(([, { kind }]) => kind !== 'quota' || buysNothing);
}

/** The fee would follow a customer's quantity, and what they get would not. */
export function refuseQuantityUnderDeal(held: HeldPlan, quantity = 1): void {
  const isLower = quantity < (held.quantity ?? 1);
  if (isFixedByDeal(held) || (isLower && isFixedByDeal(withTerms(held, held.waiting?.terms))))
    throw fieldProblem(
      'forbidden',
      'quantity',
      'A deal fixes what the quantity would buy, so only the vendor may change it',
    );
}
