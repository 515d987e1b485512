// One account under a price list, as plainly as it can be said: eager, exact, and sharing no code with the service.
import { firstOfMonth, monthOf, restOf, yearOf } from './calendar.ts';
import { costsMore, feeOf, floorOf, termsIn } from './choices.ts';
import { compare, minus, product, ratio, sum } from './fractions.ts';
import { Ledger } from './ledger.ts';
import { chargeHeld, sourcesOf } from './meters.ts';
import { Month } from './month.ts';
import { shareReturn, shareRises } from './rises.ts';
import { nextOf } from './waiting.ts';

export class Account {
  subs = [];
  /** The last of them to have ended before its time. A return resumes this one. */
  cutShort;
  grants = [];
  budgets = {};
  held = { seats: 0 };
  /** Orders what happens within one instant. */
  turn = 0;

  constructor(config, now) {
    Object.assign(this, { config, now, ledger: new Ledger(config.currency) });
    this.fallback = config.plans.free && { ...config.plans.free, counts: {} };
    const isMetered = ([, { kind, drawsFrom }]) => kind === 'quota' && !drawsFrom;
    this.quotas = Object.entries(config.entitlementTypes)
      .filter(isMetered)
      .map(([type]) => type);
  }

  /** The latest subscription, which may have ended. */
  get sub() {
    return this.subs.at(-1);
  }

  get holdings() {
    return this.sub && !this.sub.ended ? [this.sub.base, ...this.sub.addOns.filter((one) => !one.isGone)] : [];
  }

  get month() {
    return this.sub.months.at(-1);
  }

  holding = (plan) => this.holdings.find((one) => one.plan === plan);
  periodOf = ({ interval, sub }) => (interval === 'year' ? yearOf(sub) : monthOf(sub));
  isPaid = ({ payment }) => payment?.period.until > this.now;

  /** When it will end, by itself or with its base plan. */
  endOf(holding) {
    const ending = [holding, this.sub.base].find(({ waiting }) => waiting.end);
    return ending ? this.periodOf(ending).until : Infinity;
  }

  /** Starts the counts again whose time has come. */
  resetCounts() {
    for (const type of this.quotas) sourcesOf(this, type);
  }

  passTo(instant) {
    while (this.now < instant) {
      const subs = [...new Set([this.sub, this.cutShort])].filter(Boolean);
      const grantEnds = this.grants.map(({ ends }) => ends).filter((ends) => ends > this.now);
      const until = Math.min(instant, ...subs.map((sub) => monthOf(sub).until), ...grantEnds);
      this.resetCounts();
      chargeHeld(this, 'seats', until - this.now);
      for (const sub of subs) this.#accrue(sub, until);
      this.now = until;
      for (const sub of subs.filter((one) => monthOf(one).until === until)) this.#beginMonth(sub);
    }
  }

  /** A month has its minimum and its credit for the share of it in which they held. */
  #accrue(sub, instant) {
    const [month, { from, until }] = [sub.months.at(-1), monthOf(sub)];
    for (const name of sub.ended?.keeps ?? ['minimum', 'usageCredit'])
      month[name] = sum(month[name], product(sub.base[name], ratio(instant - this.now, until - from)));
  }

  #beginMonth(sub) {
    const { base, addOns, ended } = sub;
    const due = ended ? [] : this.holdings.filter((holding) => this.periodOf(holding).until === this.now);
    this.#dropRollover(sub);
    sub.month++;
    for (const addOn of addOns) addOn.isGone ||= Boolean(addOn.waiting.end);
    if (due.includes(base) && base.waiting.end) sub.ended = { keeps: [] };
    for (const holding of due) if (this.holdings.includes(holding)) this.#renew(holding);
    this.#dropRollover(sub);
    // A yearly fee that was kept pays for later months too, but no minimum is owed for those.
    if (ended) ended.keeps = ended.keeps.filter((name) => name !== 'minimum');
    else this.ledger.issueFor(sub.months);
    sub.months.push(new Month(monthOf(sub)));
  }

  /** Units roll over only where the quota is given on both sides of a month's end. */
  #dropRollover({ base, ended }) {
    for (const [type, count] of Object.entries(base.counts)) if (ended || !termsIn(base, type).limit) count.unused = 0;
  }

  #renew(holding) {
    this.#become(holding, nextOf(this.config, holding));
    holding.waiting = {};
    this.charge(holding);
  }

  #become(holding, choice) {
    if (holding.interval === 'month' && choice.interval === 'year') this.sub.yearBegan = this.sub.month;
    shareRises(this, holding, choice, costsMore(holding, choice));
    if (choice.quantity !== holding.quantity) holding.quantitySetAt = this.turn;
    Object.assign(holding, choice);
  }

  charge(holding) {
    const payment = { plan: holding.plan, period: this.periodOf(holding), fee: feeOf(holding) };
    holding.payment = payment;
    this.ledger.addFee(payment.plan, product(payment.fee, restOf(payment.period, this.now)));
  }

  credit(holding) {
    const { plan, fee, period } = holding.payment ?? {};
    if (this.isPaid(holding)) this.ledger.addFee(plan, minus(0, product(fee, restOf(period, this.now))));
    holding.payment = undefined;
  }

  change(holding, choice) {
    const isRebilled = compare(feeOf(choice), feeOf(holding)) !== 0 || choice.interval !== holding.interval;
    if (isRebilled) this.credit(holding);
    this.#become(holding, choice);
    if (isRebilled) this.charge(holding);
  }

  #hold(choice, counts, isProrated) {
    const name = this.config.plans[choice.plan].addOn ? choice.plan : 'base';
    const holding = {
      name,
      sub: this.sub,
      entitlements: {},
      counts,
      shares: {},
      waiting: {},
      quantitySetAt: this.turn,
    };
    shareRises(this, holding, choice, isProrated);
    this.charge(Object.assign(holding, choice));
    return holding;
  }

  start(choice) {
    const anchor = this.config.anchor === 'calendar' ? firstOfMonth(this.now, 0) : this.now;
    this.subs.push({
      anchor,
      startedAt: this.now,
      month: 0,
      yearBegan: 0,
      months: [new Month(monthOf({ anchor, month: 0 }))],
      addOns: [],
    });
    this.sub.base = this.#hold(choice, {}, compare(floorOf(choice), 0) > 0);
  }

  takeAddOn(choice) {
    const earlier = this.sub.addOns.find(({ plan }) => plan === choice.plan);
    const holding = this.#hold(choice, earlier?.counts ?? {}, true);
    this.sub.addOns = [...this.sub.addOns.filter((one) => one !== earlier), holding];
    // Of free units that lapse together, the contract does not say which go first.
    this.sub.addOns.sort((a, b) => a.plan.localeCompare(b.plan));
  }

  /** `keeps` names which of the minimum and the credit hold for the rest of the month all the same. */
  end({ keeps, byCustomer }) {
    const { sub, month } = this;
    const { minimum, usageCredit } = month;
    sub.ended = { at: this.now, keeps, byCustomer, resumableUntil: this.periodOf(sub.base).until };
    this.cutShort = sub;
    this.#accrue(sub, monthOf(sub).until);
    this.ledger.issueFor(sub.months);
    // The rest accrues as it passes, since a return may change the plan.
    Object.assign(month, { minimum, usageCredit });
  }

  resume() {
    this.subs = [...this.subs.filter((sub) => sub !== this.cutShort), this.cutShort];
    for (const addOn of this.sub.addOns) shareReturn(this, addOn, this.sub.ended.at);
    this.sub.ended = undefined;
  }
}
