// The steps of a random history. Each is drawn from the model's state alone, is taken in the model, and gives the
// request for the service with the status to expect. A step that does not apply gives nothing.
import { SUBSCRIPTION } from '../../support/api.ts';
import { hasQuantity } from './account.ts';
import { DAY, monthOf } from './calendar.ts';
import { figuresOf, refund, sourcesOf, take } from './meters.ts';

const QUOTAS = ['calls', 'calls', 'calls', 'credits', 'render', 'exports'];

function putPlan({ model, one, list }, plan) {
  const isCustomer = one(true, false);
  const body = {
    ...(hasQuantity(model.config.plans[plan]) && one({}, { quantity: one(1, 2, 5) })),
    ...one({}, {}, { when: 'now' }, { when: 'now' }, { when: 'period-end' }),
  };
  const mayDeal = !isCustomer && !model.config.plans[plan].addOn && !model.holding(plan) && !body.quantity;
  if (mayDeal) Object.assign(body, one({}, {}, list.randomDeal()));
  const { entitlements } =
    model.holding(plan) ?? (model.sub?.base.plan === plan ? model.sub.base : model.config.plans[plan]);
  if (!hasQuantity({ entitlements })) delete body.quantity;
  return { method: 'PUT', path: `/plans/${plan}`, body, isCustomer, status: model.put(plan, body, isCustomer) };
}

const usage = (body, status) => ({ method: 'POST', path: '/usage', body, status });

function meterOf({ config }, entitlementType) {
  const { drawsFrom = entitlementType, cost = 1 } = config.entitlementTypes[entitlementType];
  return [drawsFrom, cost];
}

export const STEPS = {
  plan: (world) => putPlan(world, world.one('solo', 'team', 'annual')),
  addOn: (world) => putPlan(world, world.one('boost', 'archive')),
  comeBack: (world) => world.model.sub?.ended && putPlan(world, world.model.sub.base.plan),
  deal({ model, list }) {
    const [base, body] = [model.holdings[0], list.randomDeal()];
    if (!base || (body.entitlements && base.entitlements.calls.perQuantity)) return;
    return { method: 'PUT', path: `/plans/${base.plan}`, body, status: model.put(base.plan, body, false) };
  },
  leave({ model, one }) {
    const [{ plan }, when, isCustomer] = [
      one(...model.holdings) ?? { plan: 'team' },
      one('now', ''),
      one(true, false, false),
    ];
    const path = `/plans/${plan}${when && `?when=${when}`}`;
    return { method: 'DELETE', path, isCustomer, status: model.leave(plan, when, isCustomer) };
  },
  cancel({ model, one }) {
    if (model.holdings.length === 0) return;
    const [body, isCustomer] = [{ ...SUBSCRIPTION, status: 'inactive' }, one(true, false)];
    return {
      method: 'PUT',
      path: `/subscriptions/${model.sub.id}`,
      body,
      isCustomer,
      status: model.cancel(isCustomer),
    };
  },
  use({ model, one }) {
    const [entitlementType, quantity, enforce] = [one(...QUOTAS), one(1, 7, 23, 60, 130), one(true, true, false)];
    const [type, cost] = meterOf(model, entitlementType);
    if (sourcesOf(model, type).length === 0) return;
    const fits = !enforce || quantity * cost <= figuresOf(model, type).remaining;
    if (fits) take(model, type, quantity * cost);
    return usage({ entitlementType, quantity, enforce }, fits ? 200 : 409);
  },
  refund({ model, one }) {
    const [entitlementType, quantity] = [one(...QUOTAS), one(1, 6, 30)];
    const [type, cost] = meterOf(model, entitlementType);
    const fits = quantity * cost <= figuresOf(model, type).used;
    if (fits) refund(model, type, quantity * cost);
    return usage({ entitlementType, refund: quantity }, fits ? 200 : 409);
  },
  seats({ model, one }) {
    const quantity = one(1, 2, 4, -1, -2);
    const fits = quantity < 0 ? model.held.seats >= -quantity : quantity <= figuresOf(model, 'seats').remaining;
    if (fits) model.held.seats += quantity;
    return usage({ entitlementType: 'seats', quantity }, fits ? 200 : 409);
  },
  budget({ model, one, list }) {
    const amount = one(undefined, list.money(0, 3, 10.1, 30), list.money(8, 20));
    model.budgets.calls = amount;
    return {
      method: amount ? 'PUT' : 'DELETE',
      path: '/budgets/calls',
      body: amount && { amount },
      isCustomer: true,
      status: 204,
    };
  },
  grant({ model, one, list }) {
    const [type, price] = [one('calls', 'credits', 'seats'), one(undefined, undefined, list.money(4.5))];
    // No two end together, since nothing says which of those is used first.
    const ends = model.now + one(3, 40, 900) * DAY + model.grants.length + 1;
    const grant = { type, quantity: type === 'seats' ? 2 : one(5, 40), ends, spentEnds: Infinity, counts: {} };
    model.grants.push(grant);
    if (price) model.ledger.issue([{ kind: 'other', amount: price }]);
    const body = {
      entitlementType: type,
      quantity: grant.quantity,
      price,
      validUntilTimestamp: new Date(ends).toISOString(),
    };
    return { method: 'POST', path: '/grants', body, status: 201, creates: grant, isNumbered: Boolean(price) };
  },
  takeBack({ model, one }) {
    const grant = one(...model.grants.filter(({ ends, spentEnds }) => Math.min(ends, spentEnds) > model.now));
    if (!grant) return;
    grant.ends = model.now;
    return { method: 'DELETE', path: `/grants/${grant.id}`, status: 204 };
  },
  oneOff({ model, list }) {
    const body = { amount: list.money(25, -6, -70), description: 'Set-up' };
    model.ledger.issue([{ kind: 'other', amount: body.amount }]);
    return { method: 'POST', path: '/invoices', body, status: 201, isNumbered: true };
  },
  void({ model, one }) {
    const invoice = one(...model.ledger.invoices.filter(({ lines }) => lines[0].kind === 'other'));
    return (
      invoice && {
        method: 'PUT',
        invoice: invoice.number,
        body: { state: 'void' },
        isNumbered: true,
        status: model.ledger.void(invoice),
      }
    );
  },
  wait({ model, one }) {
    const toMonthEnd = model.sub ? monthOf(model.sub).until - model.now : DAY;
    const span = one(
      1,
      3_601_234,
      DAY,
      4.3 * DAY,
      4.3 * DAY,
      11 * DAY,
      11 * DAY,
      toMonthEnd,
      toMonthEnd - 1,
      35 * DAY,
      one(95, 370) * DAY,
    );
    model.passTo(model.now + Math.round(span));
    return { worker: one('on time', 'late', 'late', 'killed') };
  },
};

const WEIGHTS = { plan: 4, addOn: 2, comeBack: 5, use: 9, refund: 2, seats: 3, wait: 9 };
export const STEP_NAMES = Object.keys(STEPS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));
