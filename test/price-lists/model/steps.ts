// Draws a history: acts in the words of `MemoryAccount`, each chosen from the model's state alone.
import { pick, seededRandom } from '../../soak/random.ts';
import { Account } from './account.ts';
import { act, isOneOff } from './acts.ts';
import { DAY, monthOf } from './calendar.ts';
import { hasQuantity } from './choices.ts';

const STARTS = ['2040-01-31T10:30:00Z', '2040-02-29T00:00:00Z', '2040-03-01T00:00:00Z', '2040-12-17T23:59:59.999Z'];
const QUOTAS = ['calls', 'calls', 'calls', 'credits', 'render', 'exports'];

const iso = (instant) => new Date(instant).toISOString();
const usage = (body) => ({ kind: 'use', body });

function takePlan({ model, one, list }, plan) {
  const [listed, by] = [model.config.plans[plan], one('vendor', 'customer')];
  const body = {
    ...(hasQuantity(listed) && one({}, { quantity: one(1, 2, 5) }, { quantity: one(1, 2, 5) })),
    ...one({}, {}, { when: 'now' }, { when: 'now' }, { when: 'period-end' }),
    ...(by === 'vendor' && !listed.addOn && one({}, {}, list.randomDeal(plan))),
  };
  return { kind: 'take', plan, body, by };
}

/** A step that does not apply gives nothing. */
const STEPS = {
  plan: (world) => takePlan(world, world.one('solo', 'team', 'annual')),
  addOn: (world) => takePlan(world, world.one('boost', 'burst', 'archive')),
  again: (world) => world.model.holdings[0] && takePlan(world, world.one(...world.model.holdings).plan),
  comeBack: (world) => world.model.sub?.ended && takePlan(world, world.model.sub.base.plan),
  deal({ model, one, list }) {
    const plan = model.holdings[0]?.plan;
    return plan && { kind: 'take', plan, body: { ...list.randomDeal(plan), ...one({}, { when: 'period-end' }) } };
  },
  leave: ({ model, one }) => ({
    kind: 'leave',
    plan: one(...model.holdings)?.plan ?? 'team',
    when: one('now', undefined, undefined),
    by: one('customer', 'vendor', 'vendor'),
  }),
  cancel: ({ one }) => ({ kind: 'modify', body: { status: 'inactive' }, by: one('vendor', 'customer') }),
  use: ({ one }) =>
    usage({ entitlementType: one(...QUOTAS), quantity: one(1, 7, 23, 60, 130), enforce: one(true, true, false) }),
  refund: ({ one }) => usage({ entitlementType: one(...QUOTAS, 'credits'), refund: one(1, 6, 30) }),
  seats: ({ one }) => usage({ entitlementType: 'seats', quantity: one(1, 2, 4, -1, -2) }),
  budget: ({ one, list }) => ({
    kind: 'budget',
    type: one('calls', 'calls', 'credits'),
    amount: one(undefined, list.money(0, 3, 10.1, 30), list.money(8, 20)),
    by: 'customer',
  }),
  grant({ model, one, list }) {
    const [entitlementType, name] = [one('calls', 'credits', 'seats'), model.grants.length];
    const body = {
      entitlementType,
      quantity: entitlementType === 'seats' ? 2 : one(5, 40),
      price: one(undefined, undefined, list.money(4.5)),
      // No two end together, since nothing says which of those is used first.
      validUntilTimestamp: iso(model.now + one(3, 40, 900) * DAY + name + 1),
    };
    return { kind: 'grant', name, body };
  },
  takeBack: ({ model, one }) => ({ kind: 'takeBack', name: one(...model.grants)?.name }),
  oneOff: ({ list }) => ({ kind: 'oneOff', body: { amount: list.money(25, 25, -6, -70), description: 'Set-up' } }),
  void: ({ model, one }) => ({
    kind: 'mark',
    number: one(...model.ledger.invoices.filter(isOneOff))?.number,
    state: 'void',
  }),
  wait({ model, one }) {
    const toMonthEnd = model.sub ? monthOf(model.sub).until - model.now : DAY;
    const days = one(1, 4.3, 4.3, 11, 11, 35, one(35, 95, 370));
    const span = one(days * DAY, days * DAY, one(1, 3_601_234, toMonthEnd, toMonthEnd - 1));
    return { kind: 'wait', until: iso(model.now + Math.round(span)) };
  },
};

const WEIGHTS = { plan: 4, addOn: 3, again: 3, comeBack: 6, leave: 2, use: 10, refund: 4, seats: 3, wait: 9 };
const NAMES = Object.keys(STEPS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));

/** It ends with a cancellation, so that all usage is invoiced. `without` picks acts to leave out. */
export function drawHistory(list, seed, { length, without }) {
  const random = seededRandom(seed);
  const one = (...values) => pick(random, values);
  const start = one(...STARTS);
  const world = { model: new Account(list.config, Date.parse(start)), one, list: list.drawingFrom(random) };
  const acts = [];
  const draw = (name) => {
    const request = STEPS[name](world);
    if (request && !without?.(request) && act(world.model, request)) acts.push(request);
  };
  draw('plan');
  while (acts.length < length) draw(one(...NAMES));
  draw('cancel');
  return { seed, config: list.config, start, acts };
}
