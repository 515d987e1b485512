// A plain model of one account, written from the rules and sharing no code with the service.
// It keeps every source for ever, and charges by walking through time a minute at a time.
import fc from 'fast-check';
import { CATALOGUE, onPlan } from './catalogue.ts';
import { iso, licenseBody } from './licenses.ts';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const MINUTES_PER = { minute: 1, hour: 60, day: 1440 };

const monthOf = (instant) => iso(instant).slice(0, 7);

export class Model {
  subscriptions = [];
  licenses = [];
  used = { namespaces: 0, 'api-calls': 0 };
  /** Dollars, by subscription id and type. */
  owed = new Map();

  constructor(now) {
    this.now = now;
  }

  applyPlan(sub, name) {
    const { terms, subscriptionPeriod = -1, gracePeriod = -1, entitlements } = structuredClone(CATALOGUE.plans[name]);
    if (sub.terms === 'trial' && terms === 'paid') sub.cancelledAt = undefined;
    Object.assign(sub, {
      name,
      terms,
      period: subscriptionPeriod,
      grace: gracePeriod,
      entitlements,
      appliedAt: this.now,
    });
  }

  endOf({ cancelledAt, period, appliedAt }) {
    return cancelledAt ?? (period < 0 ? Infinity : appliedAt + period * DAY);
  }

  /** Those valid now, in the order that usage fills them. */
  entitlements(type) {
    const fromSubscriptions = this.subscriptions.map((sub) => {
      const { limit = 0, price = 0, per = 'minute', included = 0 } = sub.entitlements[type] ?? {};
      const end = this.endOf(sub);
      const until = end + (sub.terms === 'trial' && sub.cancelledAt !== undefined ? 0 : Math.max(0, sub.grace) * DAY);
      const tier = sub.terms === 'trial' || end <= this.now ? 2 : Number(price > 0);
      return { id: sub.id, limit, from: 0, until, tier, included, price: tier === 1 ? price / MINUTES_PER[per] : 0 };
    });
    const fromLicenses = this.licenses.map((license) => ({
      ...license,
      limit: license.entitlements[type] ?? 0,
      tier: 0,
      price: 0,
      included: 0,
    }));
    return [...fromSubscriptions, ...fromLicenses]
      .filter(({ limit, from, until }) => limit !== 0 && from <= this.now && this.now < until)
      .sort((a, b) => a.tier - b.tier || a.price - b.price);
  }

  access(type) {
    const valid = this.entitlements(type);
    const limit = valid.some((one) => one.limit < 0) ? -1 : valid.reduce((sum, one) => sum + one.limit, 0);
    const used = this.used[type] ?? 0;
    const remaining = limit < 0 ? -1 : Math.max(0, limit - used);
    const until = Math.max(...valid.map((one) => one.until));
    return {
      entitlementType: type,
      allowed: remaining !== 0,
      limit,
      used,
      remaining,
      validUntilTimestamp: Number.isFinite(until) ? iso(until) : undefined,
    };
  }

  /** Charges for the units in these places of the count, one by one. */
  chargeUnits(type, first, last) {
    const valid = this.entitlements(type);
    for (let unit = first; unit <= last; unit++) {
      let place = unit;
      for (const { id, limit, price, included } of valid) {
        if (limit >= 0 && place > limit) {
          place -= limit;
          continue;
        }
        if (price > 0 && place > included)
          this.owed.set(`${id} ${type}`, (this.owed.get(`${id} ${type}`) ?? 0) + price);
        break;
      }
    }
  }

  /** The status that the service should answer. */
  use(type, quantity) {
    const { remaining, used } = this.access(type);
    if (used + quantity < 0 || (remaining >= 0 && quantity > remaining)) return 409;
    if (type === 'api-calls') this.chargeUnits(type, used + 1, used + quantity);
    this.used[type] += quantity;
    return 200;
  }

  wait(minutes) {
    const month = monthOf(this.now);
    for (let minute = 0; minute < minutes; minute++) {
      if (this.used.namespaces > 0) this.chargeUnits('namespaces', 1, this.used.namespaces);
      this.now += MINUTE;
    }
    if (monthOf(this.now) !== month) this.used['api-calls'] = 0;
  }
}

const oneOf = (...values) => fc.constantFrom(...values);
const step = (kind, fields, weight = 1) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });
const [plan, which] = [oneOf(...Object.keys(CATALOGUE.plans)), fc.nat(5)];

export const histories = fc
  .tuple(
    plan,
    fc.array(
      fc.oneof(
        step('create', { plan }, 2),
        step('plan', { which, plan }, 2),
        step('limit', { which, limit: oneOf(-1, 0, 1, 4) }),
        step('price', { which, price: oneOf(0, 0.0007, 0.06) }),
        step('period', { which, days: oneOf(-1, 0, 1, 3) }),
        step('cancel', { which }, 2),
        step('revive', { which }),
        step('delete', { which }),
        step('license', { startsIn: oneOf(0, 700), lasts: oneOf(90, 3000), limit: oneOf(1, 3) }),
        step('unlicense', { which }),
        step('use', { type: fc.constant('namespaces'), quantity: oneOf(1, 2, 5, -1, -3) }, 4),
        step('use', { type: fc.constant('api-calls'), quantity: oneOf(1, 60, 700) }, 4),
        step('total', { total: fc.nat(8) }),
        step('wait', { minutes: oneOf(1, 59, 600, 1440, 4000), withWorker: fc.boolean() }, 6),
      ),
      { minLength: 10, maxLength: 30, size: 'max' },
    ),
  )
  .map(([first, steps]) => [{ kind: 'create', plan: first }, ...steps]);

/** Takes one step in both, and gives the service's status and the model's. */
export async function take(step, model, service, account) {
  const sub = model.subscriptions[step.which % model.subscriptions.length];
  const put = async (fields, expected = 204) => [(await account.put(sub, fields)).status, expected];
  const setNamespaces = (values) =>
    Object.assign(sub.entitlements, { namespaces: { ...sub.entitlements.namespaces, ...values } });
  if (!sub && 'which' in step && step.kind !== 'unlicense') return [];

  switch (step.kind) {
    case 'create': {
      // Priced entitlements of one age have no order, so a minute passes first.
      model.wait(1);
      service.passTime(MINUTE);
      const created = { id: (await account.create(onPlan(step.plan, CATALOGUE.plans[step.plan].terms))).id };
      model.applyPlan(created, step.plan);
      model.subscriptions.push(created);
      return [];
    }
    case 'plan':
      if (sub.name !== step.plan) model.applyPlan(sub, step.plan);
      return put(onPlan(step.plan, sub.terms));
    case 'limit':
      setNamespaces({ limit: step.limit });
      return put({ namespaceLimit: step.limit });
    case 'price':
      if (sub.terms === 'trial' && step.price > 0) return put({ costPerNamespaceUnit: step.price }, 400);
      setNamespaces({ price: step.price });
      return put({ costPerNamespaceUnit: step.price });
    case 'period':
      sub.period = step.days;
      return put({ subscriptionPeriod: step.days });
    case 'cancel':
      sub.cancelledAt = Math.min(model.now, model.endOf(sub));
      return put({ status: 'inactive' });
    case 'revive':
      if (model.endOf({ ...sub, cancelledAt: undefined }) <= model.now) return put({ status: 'active' }, 400);
      sub.cancelledAt = undefined;
      return put({ status: 'active' });
    case 'delete':
      model.subscriptions = model.subscriptions.filter((other) => other !== sub);
      for (const type of Object.keys(model.used)) model.owed.delete(`${sub.id} ${type}`);
      return [(await account.call('DELETE', `/subscriptions/${sub.id}`)).status, 204];
    case 'license': {
      const from = model.now + step.startsIn * MINUTE;
      const [until, entitlements] = [
        from + step.lasts * MINUTE,
        { namespaces: step.limit, 'api-calls': 40 * step.limit },
      ];
      const { status, body } = await account.addLicense(
        licenseBody(from, { entitlements, validUntilTimestamp: iso(until) }),
      );
      model.licenses.push({ id: body.id, from, until, entitlements });
      return [status, 201];
    }
    case 'unlicense': {
      const [license] = model.licenses.splice(step.which % (model.licenses.length || 1), 1);
      return license ? [(await account.call('DELETE', `/licenses/${license.id}`)).status, 204] : [];
    }
    case 'use':
      return [(await account.use(step.type, step.quantity)).status, model.use(step.type, step.quantity)];
    case 'total':
      model.used.namespaces = step.total;
      return [
        (await account.call('POST', '/usage', { body: { entitlementType: 'namespaces', total: step.total } })).status,
        200,
      ];
    default:
      model.wait(step.minutes);
      service.passTime(step.minutes * MINUTE);
      if (step.withWorker) await service.settle();
      return [];
  }
}
