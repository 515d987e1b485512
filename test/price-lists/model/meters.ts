// Access and usage in the model: which entitlements an account has now, and which of them a unit goes to.
import { cheapestFirst, withSales } from './budget.ts';
import { firstOfMonth, monthOf, nextMidnight, nextNewYear, yearOf } from './calendar.ts';
import { termsIn } from './choices.ts';
import { minus, product, ratio } from './fractions.ts';
import { termsNow } from './rises.ts';
import { emptyCount, placedIn, termsOf, total, unitAt, usedOf } from './units.ts';
import { nextOf } from './waiting.ts';

const SPANS = { minute: 60_000, hour: 3_600_000, day: 86_400_000 };

function resetOf({ reset = 'month' }, now, sub) {
  if (reset === 'never') return Infinity;
  if (reset === 'day') return nextMidnight(now);
  if (reset === 'year') return sub ? yearOf(sub).until : nextNewYear(now);
  return sub ? monthOf(sub).until : firstOfMonth(now, 1);
}

/** Starts a count again if its time has come. */
function sourceOf(owner, type, terms, { now, sub, ends = Infinity }) {
  const resets = resetOf(terms, now, sub);
  let count = owner.counts[type] ?? emptyCount();
  // A change to a yearly plan begins a year, and a count that was last given before it does not belong to it.
  const isOfEarlierYear = sub && terms.reset === 'year' && count.givenAt < yearOf(sub).from;
  if (count.resets <= now || isOfEarlierYear) count = emptyCount(Math.min(terms.rollover ?? 0, count.unused));
  owner.counts[type] = count;
  const [free, limit] = [terms.free + count.carried, terms.limit + count.carried];
  const unused = Math.min(terms.rollover ?? 0, Math.max(0, free - usedOf(count)));
  Object.assign(count, { resets, givenAt: now, unused });
  return { owner, count, terms: { ...terms, free, limit }, resets, lapses: Math.min(resets, ends) };
}

function endOf(model, holding, type) {
  const goesOn = termsIn(nextOf(model.config, holding), type).limit > 0;
  return Math.min(model.endOf(holding), goesOn ? Infinity : model.periodOf(holding).until);
}

/** Those that reset or end soonest come first. */
export function sourcesOf(model, type) {
  const { now, sub, fallback } = model;
  const sources = model.holdings
    .filter((holding) => termsIn(holding, type).limit > 0)
    .map((holding) =>
      sourceOf(holding, type, termsNow(holding, type, now), { now, sub, ends: endOf(model, holding, type) }),
    );
  if (fallback?.entitlements[type] && !sources.some(({ owner }) => owner === sub.base)) {
    sources.unshift(sourceOf(fallback, type, termsIn(fallback, type), { now }));
  }
  for (const grant of model.grants.filter((one) => one.type === type && Math.min(one.ends, one.spentEnds) > now)) {
    sources.push(sourceOf(grant, type, termsOf({ limit: grant.quantity, reset: 'never' }), { now, ends: grant.ends }));
  }
  return sources.sort((a, b) => Math.sign(a.lapses - b.lapses) || 0);
}

function offersOf(model, type) {
  // Under a calendar anchor, a subscription that starts anew shares its month with the one before.
  const months = model.subs.map(({ months }) => months.at(-1)).filter(({ until }) => until === model.month.until);
  return withSales(
    sourcesOf(model, type),
    model.budgets[type],
    months.map(({ spent }) => spent[type] ?? {}),
  );
}

const freeRoomIn = ({ terms, count }) => Math.max(0, terms.free - usedOf(count));

/** The least that these holdings and the grants give of a capacity: now, and as each thing that waits comes. */
export function limitToCome(model, type, holdings) {
  const limitAt = (instant, holding) => {
    if (instant < model.periodOf(holding).until) return termsIn(holding, type).limit;
    return holding.waiting.end && holding.name !== 'base' ? 0 : termsIn(nextOf(model.config, holding), type).limit;
  };
  const instants = [model.now, ...holdings.map((holding) => model.periodOf(holding).until)];
  const limits = instants.map((instant) => total(holdings.map((holding) => limitAt(instant, holding))));
  const grants = sourcesOf(model, type).filter(({ owner }) => model.grants.includes(owner));
  return Math.min(...limits) + total(grants.map(({ terms }) => terms.limit));
}

export function figuresOf(model, type) {
  if (model.quotas.includes(type)) {
    const offers = offersOf(model, type);
    const [limit, used] = [total(offers.map(({ reach }) => reach)), total(offers.map(({ count }) => usedOf(count)))];
    return { limit, used, remaining: total(offers.map((one) => freeRoomIn(one) + one.forSale)) };
  }
  const used = model.held[type] ?? 0;
  const limit =
    type === 'seats' && model.holdings.length > 0
      ? limitToCome(model, type, model.holdings)
      : total(sourcesOf(model, type).map(({ terms }) => terms.limit));
  return { limit, used, remaining: Math.max(0, limit - used) };
}

export function accessOf(model, type) {
  const { drawsFrom = type, cost = 1 } = model.config.entitlementTypes[type];
  const { limit, used, remaining } = figuresOf(model, drawsFrom);
  const shown = (number) => (number === Infinity ? -1 : number);
  return { allowed: remaining >= cost, limit: shown(limit), used, remaining: shown(remaining) };
}

export function take(model, type, quantity) {
  const offers = offersOf(model, type);
  const sellers = cheapestFirst(offers);
  for (let unit = 0; unit < quantity; unit++) {
    const [free, priced] = [offers.find(freeRoomIn), sellers.find(({ forSale }) => forSale > 0)];
    const { owner, terms, count } = free ?? priced ?? sellers.at(-1) ?? offers.at(-1);
    // Free units that have come since cover what went uncharged.
    const covered = Math.min(count.above, Math.max(0, terms.free - placedIn(count)));
    Object.assign(count, { free: count.free + covered, above: count.above - covered });
    if (free) count.free++;
    else if (!priced) count.above++;
    else {
      const { month } = model;
      const sold = { plan: owner.plan, seller: owner.name, type, month, ...unitAt(terms, placedIn(count) + 1) };
      priced.forSale--;
      count.priced.push(sold);
      month.charge(sold, sold.cost);
    }
  }
  markSpentGrants(model, offers);
}

/** Whether its last unit is past a limit or a budget, and was not charged. */
const isAbove = ({ count, terms }) =>
  count.above > 0 ? usedOf(count) > terms.free : count.priced.length === 0 && count.free > terms.limit;

export function refund(model, type, quantity) {
  const sources = sourcesOf(model, type);
  const inOrderOfUse = [...sources, ...cheapestFirst(sources)];
  for (let unit = 0; unit < quantity; unit++) {
    const above = inOrderOfUse.findLast(isAbove);
    const sold = !above && inOrderOfUse.findLast(({ count }) => count.priced.length)?.count.priced.pop();
    if (sold) sold.month.charge(sold, minus(0, sold.cost));
    else {
      const { count } = above ?? sources.findLast(({ count }) => usedOf(count));
      count[count.above ? 'above' : 'free']--;
    }
  }
  markSpentGrants(model, sources);
}

function markSpentGrants({ grants, now }, sources) {
  for (const source of sources.filter(({ owner }) => grants.includes(owner))) {
    source.owner.spentEnds = freeRoomIn(source) === 0 ? firstOfMonth(now, 1) : Infinity;
  }
}

/** Charges what is held for a time in which nothing changes. */
export function chargeHeld(model, type, milliseconds) {
  const sources = sourcesOf(model, type);
  const priced = sources.find(({ terms }) => terms.isPriced);
  if (!priced) return;
  const { terms, owner } = priced;
  const { from, until } = monthOf(model.sub);
  const share = ratio(milliseconds, SPANS[terms.per ?? 'minute'] ?? until - from);
  const freeElsewhere = total(sources.filter((one) => one !== priced).map((one) => one.terms.free));
  for (let place = terms.free + 1; place <= Math.min(terms.limit, model.held[type] - freeElsewhere); place++) {
    const unit = unitAt(terms, place);
    model.month.charge(
      { plan: owner.plan, type, ...unit, units: `${unit.units} ${terms.per}` },
      product(unit.cost, share),
    );
  }
}
