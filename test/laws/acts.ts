// Every kind of act that there is. Each is drawn from what the account shows, and gives nothing where it makes no sense.
// A subscription is named by its place among those that the account has had, so that a script can be played again.
import { DAY, HOUR, MINUTE, startOfMonth } from '../../shared/domain/basics/time.ts';
import { onPlan } from '../support/catalogue.ts';
import { ADD_ONS, BASE_PLANS } from './editions.ts';

const hasQuantity = (file, plan) => Object.values(file.plans[plan].entitlements).some((one) => one.perQuantity);

/** Hurried changes are those that bring credits. */
function timing({ one }) {
  const by = one('vendor', 'customer');
  return { by, when: one(undefined, undefined, 'period-end', by === 'vendor' ? 'now' : undefined, 'now') };
}

function take(world, plan, members = {}, { by, when } = timing(world)) {
  const quantity = hasQuantity(world.file, plan) ? world.one(undefined, world.int(1, 9), world.int(1, 9)) : undefined;
  return { kind: 'take', by, plan, body: JSON.parse(JSON.stringify({ when, quantity, ...members })) };
}

const somePrice = ({ one, int }, plan) =>
  plan === 'trial' || plan === 'hobby' ? 0 : one(0, int(1, 20_000) / 100, int(1, 2000));

function modify({ one, subscriptions }, body, by = 'vendor') {
  return subscriptions > 0 && { kind: 'modify', by, place: one(subscriptions - 1, subscriptions - 1, 0), body };
}

const usage = (entitlementType, members) => ({ kind: 'use', body: { entitlementType, ...members } });

/** Of the last few, and never one that a void or refund has caused: to give that back is a gift, which no law follows. */
const someInvoice = ({ view, one }, test) =>
  one(...view.invoices.filter((invoice) => !invoice.correctionOf && test(invoice)).slice(-4));

export const PLAN_ACTS = {
  basePlan(world) {
    const [plan, asked] = [world.one(...BASE_PLANS), timing(world)];
    return take(
      world,
      plan,
      asked.by === 'vendor' && world.int(1, 4) === 1 ? { price: somePrice(world, plan) } : {},
      asked,
    );
  },
  addOn: (world) => world.held && take(world, world.one(...ADD_ONS)),
  samePlan: (world) => world.held && take(world, world.held.plan),
  comeBack: (world) => !world.held && world.lastPlan && take(world, world.lastPlan),
  terms(world) {
    const { held, one, int } = world;
    const price = held && somePrice(world, held.plan);
    const members = one(
      { price },
      { price },
      { price: null },
      { latest: true },
      { latest: true, price },
      { entitlements: one(null, { seats: { limit: int(1, 30) } }) },
    );
    return (
      held &&
      take(world, held.plan, { quantity: undefined, ...members }, { by: 'vendor', when: one(undefined, 'period-end') })
    );
  },
  leave: (world) => world.held && { kind: 'leave', plan: world.held.plan, ...timing(world) },
  cancel: (world) => modify(world, { status: 'inactive' }, world.one('vendor', 'customer', 'customer')),
  revive: (world) => !world.held && modify(world, { status: 'active' }),
  relabel: (world) => modify(world, onPlan(world.one('solo', 'pro', 'yearly', 'team', 'hobby'))),
  tag: (world) => modify(world, { purchaseOrderNumber: String(world.int(1, 99)) }, 'vendor'),
  moveToCloud: (world) =>
    world.int(1, 3) === 1 && modify(world, { marketplace: world.one('azure', 'netapp', 'netapp') }),
  extendTrial: (world) =>
    world.held?.status === 'trialing' && modify(world, { subscriptionPeriod: world.one(1, 30, 60) }),
  editFile: ({ one }) => ({ kind: 'edit', edition: one(0, 1) }),
  wait({ one, int, held, now }) {
    const toPeriodEnd = held ? Date.parse(held.periodUntilTimestamp) - now : DAY;
    const long = one(int(20, 45) * DAY, int(50, 200) * DAY, toPeriodEnd, toPeriodEnd - 1, startOfMonth(now, 1) - now);
    return {
      kind: 'wait',
      time: one(MINUTE, int(1, 47) * HOUR, int(1, 9) * DAY + int(0, HOUR), int(1, 9) * DAY, long),
    };
  },
};

export const USAGE_ACTS = {
  calls: ({ one }) => usage('calls', { quantity: one(5, 150, 1200), enforce: one(true, true, false) }),
  seats: ({ one }) => usage('seats', { quantity: one(1, 2, 5, -1, -2) }),
  tokens: ({ int }) => usage('tokens', { quantity: int(1, 20_000) }),
  giveBack({ one, int, view }) {
    const { entitlementType, used } = one(...view.access.filter(({ kind }) => kind === 'quota'));
    return used > 0 && usage(entitlementType, { refund: one(used, int(1, used)) });
  },
  budget: ({ one }) => ({ kind: 'budget', by: 'customer', type: 'calls', amount: one(undefined, 0, 10, 50) }),
  grant: ({ one }) => ({
    kind: 'grant',
    body: { entitlementType: one('calls', 'seats'), quantity: one(3, 100), price: one(undefined, 8) },
  }),
  license: ({ one }) => ({ kind: 'license', entitlements: { seats: 4, calls: 80 }, days: one(3, 45) }),
};

export const INVOICE_ACTS = {
  oneOff: ({ one, int }) => ({
    kind: 'oneOff',
    body: { amount: (one(-1, 1) * int(1, 9000)) / 100, description: 'Once' },
  }),
  pay(world) {
    const invoice = someInvoice(world, ({ state }) => state === 'open');
    return invoice && { kind: 'mark', number: invoice.number, state: 'paid' };
  },
};

export const FORGIVING_ACTS = {
  void(world) {
    const invoice = someInvoice(world, ({ state }) => state === 'open');
    return invoice && { kind: 'mark', number: invoice.number, state: 'void' };
  },
  refund(world) {
    const left = (invoice) => Math.round((invoice.amountPaid - invoice.amountRefunded) * 100);
    const invoice = someInvoice(world, left);
    return (
      invoice && {
        kind: 'refund',
        number: invoice.number,
        body: world.one({}, { amount: world.int(1, left(invoice)) / 100 }),
      }
    );
  },
};

/** After these, what the plans show no longer tells which period a fee is a share of, or which plan a unit went to. */
export const UNUSUAL_ACTS = {
  another: ({ one }) => ({ kind: 'create', body: one({ terms: 'trial' }, onPlan('solo'), onPlan('floor')) }),
  fixedTerm: (world) => modify(world, { subscriptionPeriod: world.one(-1, 10, 45, 400) }),
};

const WEIGHTS = {
  basePlan: 5,
  samePlan: 3,
  comeBack: 8,
  terms: 3,
  leave: 3,
  cancel: 2,
  addOn: 2,
  extendTrial: 6,
  wait: 9,
  calls: 2,
  tokens: 3,
  giveBack: 3,
  pay: 4,
  void: 4,
  refund: 4,
};

export function drawAct(acts, world) {
  const deck = Object.keys(acts).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));
  for (let tries = 0; tries < 50; tries++) {
    const act = acts[world.one(...deck)](world);
    if (act) return act;
  }
  return undefined;
}
