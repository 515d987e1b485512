// A plain model of one account, written from the rules and sharing no code with the service.
// It remembers every unit of a quota by itself, and charges a capacity by walking through time a minute at a time.
import { CATALOGUE } from './catalogue.ts';
import { iso } from './licenses.ts';

export const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const MINUTES_PER = { minute: 1, hour: 60, day: 1440 };
const [CAPACITY, QUOTA] = ['namespaces', 'api-calls'];

const total = (items, measure) => items.reduce((sum, item) => sum + measure(item), 0);
const bound = (limit) => (limit < 0 ? Infinity : limit);
const shown = (limit) => (limit === Infinity ? -1 : limit);
const nextMonth = (at) => Date.UTC(new Date(at).getUTCFullYear(), new Date(at).getUTCMonth() + 1);

/** Of a licence's texts, the one loaded last among those that have started. */
function textAt(texts, at) {
  const text = texts.findLast(({ from }) => from <= at);
  return text && at < text.until ? text : undefined;
}

export class Model {
  subscriptions = [];
  licenses = [];
  held = 0;
  /** This month's units of the quota, each with what it cost, by subscription id or serial number. */
  counts = new Map();
  /** Dollars, by subscription id and type. */
  owed = new Map();

  constructor(now) {
    this.now = now;
  }

  applyPlan(sub, name) {
    const plan = structuredClone(CATALOGUE.plans[name]);
    const { terms, subscriptionPeriod: period = -1, gracePeriod: grace = -1, entitlements } = plan;
    if (sub.terms === 'trial' && terms === 'paid') {
      sub.cancelledAt = undefined;
      this.counts.delete(sub.id);
    }
    Object.assign(sub, { name, terms, period, grace, entitlements, appliedAt: this.now });
  }

  endOf({ cancelledAt, period, appliedAt }) {
    return cancelledAt ?? (period < 0 ? Infinity : appliedAt + period * DAY);
  }

  unitsOf({ owner }) {
    if (!this.counts.has(owner)) this.counts.set(owner, []);
    return this.counts.get(owner);
  }

  charge({ id }, type, amount) {
    if (amount) this.owed.set(`${id} ${type}`, (this.owed.get(`${id} ${type}`) ?? 0) + amount);
  }

  givenBySubscription(sub, type) {
    const { limit = 0, price = 0, per = 'minute', included = 0 } = sub.entitlements[type] ?? {};
    const { id, startedAt, terms, cancelledAt, grace } = sub;
    const end = this.endOf(sub);
    const until = terms === 'trial' && cancelledAt !== undefined ? end : end + Math.max(0, grace) * DAY;
    if (limit === 0 || until <= this.now) return [];
    const free = price > 0 ? Math.min(included, bound(limit)) : bound(limit);
    const common = { id, owner: id, startedAt, end, until, free };
    if (end <= this.now) return [{ ...common, limit: free, isLast: true, isInGrace: true }];
    if (this.counts.get(id)?.resetAt) this.counts.delete(id);
    return [{ ...common, limit: bound(limit), price: price / MINUTES_PER[per], isLast: terms === 'trial' }];
  }

  givenByLicense({ id, serial, startedAt, texts }, type) {
    const limit = textAt(texts, this.now)?.entitlements[type];
    if (!limit) return [];
    const edges = texts.flatMap(({ from, until }) => [from, until]);
    const until = Math.min(...edges.filter((edge) => edge > this.now && !textAt(texts, edge)));
    return [{ id, owner: serial, startedAt, until, limit, free: limit, isLast: false }];
  }

  valid(type) {
    return [
      ...this.subscriptions.flatMap((sub) => this.givenBySubscription(sub, type)),
      ...this.licenses.flatMap((license) => this.givenByLicense(license, type)),
    ];
  }

  /** Those that count: one in grace does not, beside a subscription that started after its own ended. */
  counted(type) {
    const valid = this.valid(type);
    const isReplaced = (one) => valid.some((other) => other !== one && other.end && other.startedAt >= one.end);
    const resetOf = (one) =>
      type === QUOTA ? (this.unitsOf(one).resetAt ?? nextMonth(this.now)) : Number.MAX_SAFE_INTEGER;
    const lapse = (one) => Math.min(one.until, resetOf(one));
    return valid.filter((one) => !isReplaced(one)).sort((a, b) => lapse(a) - lapse(b) || a.startedAt - b.startedAt);
  }

  /** Where units go, in order. Each stretch takes them until its entitlement has `upTo`. */
  stretches(type) {
    const counted = this.counted(type);
    const free = (one) => ({ one, upTo: one.free, cost: 0 });
    const priced = counted.filter(({ price }) => price).sort((a, b) => a.price - b.price || a.startedAt - b.startedAt);
    return [
      ...counted.filter(({ isLast }) => !isLast).map(free),
      ...priced.map((one) => ({ one, upTo: one.limit, cost: one.price })),
      ...counted.filter(({ isLast }) => isLast).map(free),
    ];
  }

  /** Puts units, one by one, on the lists that `unitsOf` gives, and charges for them if asked. */
  place(type, quantity, unitsOf, isCharged) {
    const stretches = this.stretches(type);
    for (let unit = 0; unit < quantity && stretches.length > 0; unit++) {
      const room = stretches.find(({ one, upTo }) => unitsOf(one).length < upTo);
      const { one, cost } = room ?? { one: stretches.at(-1).one, cost: 0 };
      unitsOf(one).push({ cost, isOver: !room });
      if (isCharged) this.charge(one, type, cost);
    }
  }

  /** The capacity's units by source, as they lie at this instant. */
  spread(isCharged = false) {
    const units = {};
    this.place(CAPACITY, this.held, ({ id }) => (units[id] ??= []), isCharged);
    return units;
  }

  /** What each entitlement shows as consumed, by source and type, where that is not 0. */
  consumption() {
    const rows = [
      ...Object.entries(this.spread()).map(([id, units]) => [`${id} ${CAPACITY}`, units.length]),
      ...this.valid(QUOTA).map((one) => [`${one.id} ${QUOTA}`, this.unitsOf(one).length]),
    ];
    return Object.fromEntries(rows.filter(([, count]) => count > 0));
  }

  access(type) {
    const counted = this.counted(type);
    const limit = total(counted, (one) => one.limit);
    let used = type === CAPACITY ? this.held : 0;
    let remaining = Math.max(0, limit - used);
    if (type === QUOTA) {
      used = total(counted, (one) => this.unitsOf(one).length);
      remaining = total(counted, (one) => Math.max(0, one.limit - this.unitsOf(one).length));
    }
    const free = total(counted, (one) => (one.isLast ? 0 : one.free));
    const until = Math.max(...counted.map((one) => one.until));
    const showsReset = (one) => !one.isInGrace || one.until <= (this.unitsOf(one).resetAt ?? nextMonth(this.now));
    const resets = type === QUOTA && (counted.length === 0 || counted.some(showsReset));
    return {
      entitlementType: type,
      allowed: remaining > 0,
      limit: shown(limit),
      used,
      remaining: shown(remaining),
      included: counted.some(({ price }) => price) ? shown(free) : undefined,
      resetTimestamp: resets ? iso(nextMonth(this.now)) : undefined,
      validUntilTimestamp: Number.isFinite(until) ? iso(until) : undefined,
    };
  }

  /** Like `refund`, gives the status that the service should answer. */
  use(type, quantity, enforce = true) {
    const { remaining, used } = this.access(type);
    if (used + quantity < 0 || (enforce && quantity > bound(remaining))) return 409;
    if (type === QUOTA) this.place(type, quantity, (one) => this.unitsOf(one), true);
    else this.held += quantity;
    return 200;
  }

  refund(quantity) {
    if (quantity > this.access(QUOTA).used) return 409;
    const stretches = this.stretches(QUOTA).reverse();
    const lastFirst = [...new Set(stretches.map(({ one }) => one))];
    let left = quantity;
    const giveBack = (ones, pick) => {
      for (const one of ones) {
        const units = this.unitsOf(one);
        for (; left > 0 && pick(units, one) >= 0; left--)
          this.charge(one, QUOTA, -units.splice(pick(units, one), 1)[0].cost);
      }
    };
    const lastPriced = (units) => units.findLastIndex(({ cost }) => cost > 0);
    const lastOfAll = (units) => units.length - 1;
    // A unit that was paid for goes back with its cost, even if a lower limit has since left it above.
    const lastOver = (units) => (lastPriced(units) < 0 ? lastOfAll(units) : units.findLastIndex((one) => one.isOver));
    giveBack(lastFirst, (units, { limit }) => (units.length > limit ? lastOver(units) : -1));
    giveBack(lastFirst, lastPriced);
    giveBack(
      stretches.filter(({ cost }) => cost === 0).map(({ one }) => one),
      lastOfAll,
    );
    return 200;
  }

  wait(minutes) {
    const reset = nextMonth(this.now);
    for (let minute = 0; minute < minutes; minute++) {
      if (this.held > 0) this.spread(true);
      this.now += MINUTE;
    }
    // Grace refills nothing. One that is revived starts its month afresh.
    const ended = this.subscriptions.filter((sub) => this.endOf(sub) <= reset).map(({ id }) => id);
    for (const [owner, units] of this.now >= reset ? this.counts : []) {
      if (ended.includes(owner)) units.resetAt ??= reset;
      else this.counts.delete(owner);
    }
  }
}
