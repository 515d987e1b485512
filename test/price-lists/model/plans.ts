// Requests about plans, taken in the model. Each answers with the status that the service should give.
import { choiceOf, floorOf, hasDeal, isFall, termsIn } from './choices.ts';
import { compare } from './fractions.ts';
import { limitToCome } from './meters.ts';
import { dropMembers, endsDeal, nextOf, offerFor, partsDroppedBy, VENDORS_TERMS } from './waiting.ts';

const only = (waiting, parts) => Object.fromEntries(Object.entries(waiting).filter(([part]) => parts.includes(part)));

/** Whether the account would hold more seats than it may, with `choice` in place of `current`. */
function strands(model, current, choice) {
  const { base, addOns = [] } = current?.sub ?? {};
  const others = [base, ...addOns].filter((one) => one && one !== current && !one.isGone);
  const limit = limitToCome(model, 'seats', others) + termsIn(choice, 'seats').limit;
  // One who holds too many already may still change what has nothing to do with them.
  const isAsBefore = model.holdings.length > 0 && limit === limitToCome(model, 'seats', model.holdings);
  return limit < model.held.seats && !isAsBefore;
}

/** `before` is what waited until now. A part that is named again has waited since the first time. */
function wait(model, holding, { plan, quantity, deal, isCustomer }, before) {
  const { waiting } = holding;
  // What a customer puts in the place of the vendor's end or plan is still the vendor's.
  const byVendor = !isCustomer || before.end?.byVendor || before.plan?.byVendor;
  const part = (value, old) => ({ value, since: old?.value === value ? old.since : model.turn, byVendor });
  if (quantity) waiting.quantity = part(quantity, before.quantity);
  if (plan !== holding.plan) {
    waiting.plan = part(plan, before.plan);
    if (hasDeal({ deal })) waiting.offer = { ...part(plan, before.offer), deal };
  } else if (hasDeal({ deal })) waiting.deal = part({ ...waiting.deal?.value, ...deal });
}

function changeNow(model, holding, choice, { deal }) {
  if (choice.plan === holding.plan) dropMembers(holding, deal);
  else holding.waiting = holding.waiting.offer?.value === choice.plan ? {} : only(holding.waiting, ['offer']);
  model.change(holding, choice);
}

function begin(model, { plan, deal, quantity, isCustomer }) {
  const choice = choiceOf(model.config, plan, deal, quantity);
  if (model.config.plans[plan].addOn) model.takeAddOn(choice);
  else if (isCustomer && strands(model, undefined, choice)) return 409;
  else model.start(choice);
  return 200;
}

function amend(model, current, wish, resumes) {
  const { plan, when, isCustomer } = wish;
  const isSamePlan = plan === current.plan;
  const deal = { ...(isSamePlan ? current.deal : offerFor(current.waiting, plan)), ...wish.deal };
  const choice = choiceOf(model.config, plan, deal, wish.quantity ?? current.quantity);
  const isOther = !isSamePlan || choice.quantity !== current.quantity;
  // After an end that was credited, nothing is left to wait out.
  const isInForce = !resumes || model.isPaid(current);
  const mustWait = isInForce && isOther && compare(floorOf(current), 0) > 0 && isFall(current, choice);
  const waits = isInForce && (isOther || hasDeal(wish)) && (when ? when === 'period-end' : mustWait);
  // A customer's return leaves the vendor's end waiting.
  const isKept = (part) => resumes && isCustomer && isSamePlan && ['end', 'plan'].includes(part);
  const dropped = partsDroppedBy(current, wish).filter((part) => !isKept(part));
  const dropsDealsEnd = endsDeal(current) && !endsDeal(current, dropped);

  if (isCustomer && isSamePlan && dropsDealsEnd) return 403;
  if (isCustomer && mustWait && !waits) return 403;
  const toCome = waits
    ? choiceOf(model.config, plan, deal, wish.quantity ?? current.waiting.quantity?.value ?? current.quantity)
    : choice;
  if (isCustomer && (isOther || resumes) && strands(model, current, toCome)) return 409;

  if (resumes) model.resume();
  const before = { ...current.waiting };
  for (const part of dropped) delete current.waiting[part];
  if (waits) wait(model, current, isSamePlan ? wish : { ...wish, deal }, before);
  else changeNow(model, current, choice, wish);
  for (const holding of model.holdings) if (!model.isPaid(holding)) model.charge(holding);
  if (resumes) current.payment.plan = current.plan;
  return 200;
}

export function put(model, plan, { quantity, when, ...deal }, isCustomer) {
  const { addOn } = model.config.plans[plan];
  if (addOn && model.holdings.length === 0) return 409;
  const { ended, base } = model.cutShort ?? {};
  const resumes = model.holdings.length === 0 && ended?.resumableUntil > model.now && (ended.byCustomer || !isCustomer);
  const current = addOn ? model.holding(plan) : resumes ? base : model.holdings[0];
  const wish = { plan, quantity, when, deal, isCustomer };
  const status = current ? amend(model, current, wish, resumes) : begin(model, wish);
  model.ledger.issueFor();
  return status;
}

export function leave(model, plan, when, isCustomer) {
  const holding = model.holding(plan);
  if (!holding) return 404;
  if (isCustomer && when === 'now') return 403;
  if (when !== 'now') {
    holding.waiting.end ??= { since: model.turn };
    holding.waiting.end.byVendor ||= !isCustomer;
  } else if (holding === model.sub.base) {
    for (const one of model.holdings) model.credit(one);
    holding.waiting = only(holding.waiting, VENDORS_TERMS);
    model.end({ keeps: [] });
  } else {
    model.credit(holding);
    holding.isGone = true;
    model.ledger.issueFor();
  }
  return 204;
}

/** On the published route, which keeps the fee. */
export function cancel(model, isCustomer) {
  const { base } = model.sub;
  const vendorsEnds =
    isCustomer && endsDeal(base) ? ['end', 'plan'].filter((part) => base.waiting[part]?.byVendor) : [];
  base.waiting = only(base.waiting, [...VENDORS_TERMS, ...vendorsEnds]);
  model.end({ byCustomer: isCustomer, keeps: isCustomer ? ['minimum', 'usageCredit'] : ['usageCredit'] });
  return 204;
}

/** What `GET A/plans` should say of each plan that was taken. */
export const plansOf = (model) =>
  model.holdings.map((holding) => {
    const { plan, quantity, price } = holding;
    const next = nextOf(model.config, holding);
    return { plan, quantity, price: Number(price), next: [next.plan, next.quantity], ends: model.endOf(holding) };
  });
