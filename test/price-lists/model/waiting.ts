// What waits for a period's end. Its parts are `end`, `plan`, `quantity`, `deal` and `offer`, the vendor's deal for
// another plan. Each knows the turn at which it began to wait and whether the vendor asked for it.
import { choiceOf, hasDeal } from './choices.ts';

export const VENDORS_TERMS = ['deal', 'offer'];

export const offerFor = ({ offer }, plan) => (offer?.value === plan ? offer.deal : undefined);

/** The choice that will be in force in the next period. */
export function nextOf(config, { plan, deal, quantity, waiting }) {
  const nextQuantity = waiting.quantity?.value ?? quantity;
  return waiting.plan
    ? choiceOf(config, waiting.plan.value, offerFor(waiting, waiting.plan.value), nextQuantity)
    : choiceOf(config, plan, { ...deal, ...waiting.deal?.value }, nextQuantity);
}

/** The parts that a PUT takes away, whatever else it does. */
export function partsDroppedBy(holding, { plan, quantity, deal, isCustomer }) {
  const { waiting, quantitySetAt } = holding;
  if (plan !== holding.plan) return isCustomer ? ['end', 'plan'] : ['end', 'plan', 'offer'];
  if (hasDeal({ deal })) return quantity ? ['quantity'] : [];
  if (quantity && quantity !== holding.quantity) return ['quantity'];
  return Object.keys(waiting)
    .filter((part) => !(isCustomer && VENDORS_TERMS.includes(part)))
    .filter((part) => !quantity || waiting[part].since > quantitySetAt);
}

/** Whether the vendor has set a deal to end, by a part other than these. */
export const endsDeal = (holding, but = []) =>
  hasDeal(holding) && ['end', 'plan'].some((part) => !but.includes(part) && holding.waiting[part]?.byVendor);

/** A member of a deal that applies now takes the place of the same member that waits. */
export function dropMembers({ waiting }, deal) {
  for (const member of waiting.deal ? Object.keys(deal) : []) delete waiting.deal.value[member];
}
