// One account under a price list, as plainly as it can be said: eager, exact, and sharing no code with the service.
import { firstOfMonth, monthOf, nextMidnight, yearOf } from './calendar.ts';
import { ceiling, compare, minus, product, ratio } from './fractions.ts';
import { Ledger } from './ledger.ts';
import { chargeHeld, figuresOf, sourcesOf, termsIn } from './meters.ts';

const feeOf = ({ price = 0, quantity }) => product(price, quantity);
const monthlyFeeOf = (choice) => product(feeOf(choice), ratio(1, choice.interval === 'year' ? 12 : 1));
export const hasQuantity = ({ entitlements }) => Object.values(entitlements).some((one) => one.perQuantity);

export class Account {
  /** The latest subscription, which may have ended. */
  sub;
  grants = [];
  budgets = {};
  held = { seats: 0 };

  constructor(config, now) {
    Object.assign(this, { config, now, ledger: new Ledger(config.currency) });
    this.fallback = config.plans.free && { ...config.plans.free, counts: {} };
    this.types = Object.keys(config.entitlementTypes).filter((type) => !config.entitlementTypes[type].drawsFrom);
  }

  get holdings() {
    return this.sub && !this.sub.ended ? [this.sub.base, ...this.sub.addOns.filter((one) => !one.isGone)] : [];
  }

  holding = (plan) => this.holdings.find((one) => one.plan === plan);
  periodOf = ({ interval }) => (interval === 'year' ? yearOf(this.sub) : monthOf(this.sub));
  #restOf = ({ from, until }) => ratio(until - this.now, until - from);

  passTo(instant) {
    while (this.now < instant) {
      const month = this.sub && monthOf(this.sub);
      const grantEnds = this.grants.map(({ ends }) => ends).filter((ends) => ends > this.now);
      const until = Math.min(instant, nextMidnight(this.now), month?.until ?? Infinity, ...grantEnds);
      for (const type of this.types) sourcesOf(this, type);
      chargeHeld(this, 'seats', until - this.now);
      for (const name of this.holdings.length ? ['minimum', 'usageCredit'] : []) {
        this.ledger.addShare(
          name,
          product(this.sub.base[name] ?? 0, ratio(until - this.now, month.until - month.from)),
        );
      }
      this.now = until;
      if (until === month?.until) this.#beginMonth();
    }
  }

  #beginMonth() {
    const { sub } = this;
    const due = this.holdings.filter((holding) => this.periodOf(holding).until === this.now);
    sub.month++;
    for (const holding of [sub.base, ...sub.addOns]) holding.thisMonth = {};
    // Nothing rolls over into a month that begins while the plan has ended.
    for (const count of sub.ended ? Object.values(sub.base.counts) : []) count.unused = 0;
    if (!sub.ended && sub.base.ends === this.now) sub.ended = { resumableUntil: this.now };
    // A year that begins now starts the yearly counts again.
    if (!sub.ended && sub.base.interval === 'month' && sub.base.next?.interval === 'year') {
      for (const count of Object.values(sub.base.counts))
        if (count.resets < Infinity && count.resets > nextMidnight(this.now)) count.resets = this.now;
    }
    for (const holding of sub.ended ? [] : due) {
      if (holding.ends === this.now) holding.isGone = true;
      else {
        if (holding.next) this.#become(holding, holding.next);
        holding.next = undefined;
        this.#charge(holding);
      }
    }
    this.ledger.issueAll();
  }

  #become(holding, choice) {
    if (holding.interval === 'month' && choice.interval === 'year') this.sub.yearBegan = this.sub.month;
    Object.assign(holding, choice);
  }

  #charge(holding) {
    const period = this.periodOf(holding);
    const payment = { period, fee: feeOf(holding) };
    holding.payment = payment;
    this.ledger.addFee({ kind: 'fee', plan: holding.plan, amount: product(payment.fee, this.#restOf(period)) });
  }

  #isPaid = ({ payment }) => payment !== undefined && payment.period.until > this.now;

  #credit(holding) {
    if (this.#isPaid(holding)) {
      const { fee, period } = holding.payment;
      this.ledger.addFee({ kind: 'fee', plan: holding.plan, amount: minus(0, product(fee, this.#restOf(period))) });
    }
    holding.payment = undefined;
  }

  /** What a request asks for, with what it leaves out taken from `current`. */
  #choiceOf(plan, body, current) {
    const listed = this.config.plans[plan];
    const { price, entitlements } = current?.plan === plan ? current : listed;
    const choice = {
      plan,
      interval: listed.interval,
      minimum: listed.minimum,
      usageCredit: listed.usageCredit,
      hasDeal: (body.price ?? body.entitlements) !== undefined || (current?.plan === plan && current.hasDeal),
      price: body.price ?? price,
      entitlements: { ...entitlements, ...body.entitlements },
    };
    return { ...choice, quantity: hasQuantity(listed) ? (body.quantity ?? current?.quantity ?? 1) : 1 };
  }

  #isFall(from, to) {
    const isLess = (type) => ['limit', 'free'].some((key) => termsIn(to, type)[key] < termsIn(from, type)[key]);
    const isShorter = from.interval === 'year' && to.interval === 'month';
    return compare(feeOf(to), feeOf(from)) < 0 || isShorter || this.types.some(isLess);
  }

  /** The rest of the month gets its share of each rise. */
  #shareRises(holding, from, to, isBought) {
    const share = this.#restOf(monthOf(this.sub));
    for (const type of this.types.filter((name) => this.config.entitlementTypes[name].kind === 'quota')) {
      const [before, after] = [termsIn(from, type), termsIn(to, type)];
      const had = { ...before, ...holding.thisMonth[type] };
      const amountOf = (key) => {
        if (after[key] <= before[key]) return Math.min(had[key], after[key]);
        if (after[key] === Infinity) return Infinity;
        return had[key] + ceiling(product(after[key] - before[key], isBought ? share : 1));
      };
      const shared = { limit: amountOf(after.isPriced ? 'limit' : 'free'), free: amountOf('free') };
      holding.thisMonth[type] = after.reset === 'day' ? {} : shared;
    }
  }

  #changeNow(holding, choice) {
    const feeChange = compare(feeOf(choice), feeOf(holding));
    const isRebilled = feeChange !== 0 || choice.interval !== holding.interval;
    this.#shareRises(
      holding,
      holding,
      choice,
      feeChange > 0 || compare(monthlyFeeOf(choice), monthlyFeeOf(holding)) > 0,
    );
    if (isRebilled) this.#credit(holding);
    this.#become(holding, choice);
    if (isRebilled) this.#charge(holding);
  }

  #start(choice) {
    const anchor = this.config.anchor === 'calendar' ? firstOfMonth(this.now, 0) : this.now;
    this.sub = { anchor, month: 0, yearBegan: 0, base: { ...choice, counts: {}, thisMonth: {} }, addOns: [] };
    this.#charge(this.sub.base);
  }

  #takeAddOn(choice) {
    const earlier = this.sub.addOns.find(({ plan }) => plan === choice.plan);
    const holding = { ...choice, counts: earlier?.counts ?? {}, thisMonth: {} };
    this.sub.addOns = [...this.sub.addOns.filter((one) => one !== earlier), holding];
    this.#shareRises(holding, { entitlements: {} }, choice, true);
    this.#charge(holding);
  }

  /** Whether the change would leave the account holding more seats than it may. */
  #strands(current, choice) {
    const others = sourcesOf(this, 'seats').filter(({ owner }) => owner !== current && owner !== this.fallback);
    const returning =
      this.sub?.ended && current ? this.sub.addOns.filter((one) => !one.isGone && !(one.ends <= this.now)) : [];
    others.push(...returning.map((one) => ({ reach: termsIn(one, 'seats').limit })));
    const limit = others.reduce((all, { reach }) => all + reach, termsIn(choice, 'seats').limit);
    return limit < this.held.seats;
  }

  /** Each request answers with the status that the service should give. */
  put(plan, body, isCustomer) {
    const listed = this.config.plans[plan];
    if (listed.addOn && this.holdings.length === 0) return 409;
    const { ended } = this.sub ?? {};
    const resumes = ended?.resumableUntil > this.now && (ended.byCustomer || !isCustomer);
    const current = listed.addOn ? this.holding(plan) : resumes ? this.sub.base : this.holdings[0];
    const choice = this.#choiceOf(plan, body, current);
    const isInForce = current && (!resumes || this.#isPaid(current));
    const hasDeal = (body.price ?? body.entitlements) !== undefined;
    const isSame =
      current?.plan === plan && current.quantity === choice.quantity && !(hasDeal && body.when === 'period-end');
    const isDealAlone = isSame && hasDeal;
    const mustWait = isInForce && !isSame && compare(feeOf(current), 0) > 0 && this.#isFall(current, choice);
    const vendorWaits = current?.vendorWaits && (current.next ?? current.ends) !== undefined;
    if (isCustomer && current?.plan === plan && vendorWaits && current.hasDeal) return 403;
    if (isCustomer && mustWait && body.when === 'now') return 403;
    if (isCustomer && (listed.addOn ? current : true) && !(isSame && !resumes) && this.#strands(current, choice))
      return 409;

    if (resumes) Object.assign(this.sub, { ended: undefined });
    if (current && !isDealAlone) Object.assign(current, { next: undefined, ends: undefined });
    if (!current) listed.addOn ? this.#takeAddOn(choice) : this.#start(choice);
    else if (isInForce && !isSame && (body.when ? body.when === 'period-end' : mustWait))
      Object.assign(current, { next: choice, vendorWaits: !isCustomer || vendorWaits });
    else this.#changeNow(current, choice);
    if (isDealAlone && current.next?.plan === plan) current.next = { ...choice, quantity: current.next.quantity };
    for (const holding of resumes ? this.holdings : []) if (!this.#isPaid(holding)) this.#charge(holding);
    this.ledger.issueFees();
    return 200;
  }

  leave(plan, when, isCustomer) {
    const holding = this.holding(plan);
    if (!holding) return 404;
    if (isCustomer && when === 'now') return 403;
    const vendorWaits = !isCustomer || (holding.vendorWaits && (holding.next ?? holding.ends) !== undefined);
    if (when !== 'now') Object.assign(holding, { next: undefined, ends: this.periodOf(holding).until, vendorWaits });
    else if (holding === this.sub.base) {
      for (const one of this.holdings) this.#credit(one);
      this.cancel(isCustomer);
    } else {
      this.#credit(holding);
      holding.isGone = true;
      this.ledger.issueFees();
    }
    return 204;
  }

  cancel(isCustomer) {
    const { vendorWaits, next, ends, hasDeal } = this.sub.base;
    const byCustomer = isCustomer && !(vendorWaits && (next ?? ends) !== undefined && hasDeal);
    Object.assign(this.sub.base, { next: undefined, ends: undefined });
    this.sub.ended = { byCustomer, resumableUntil: this.periodOf(this.sub.base).until };
    this.ledger.issueAll();
    return 204;
  }

  access(type) {
    const { drawsFrom = type, cost = 1 } = this.config.entitlementTypes[type];
    const { limit, used, remaining } = figuresOf(this, drawsFrom);
    const shown = (number) => (number === Infinity ? -1 : number);
    return { allowed: remaining >= cost, limit: shown(limit), used, remaining: shown(remaining) };
  }
}
