import { GrantbookError } from '../../shared/client/index.ts';

export const CAPACITIES = ['namespaces', 'apps'];
export const QUOTAS = ['api-calls', 'reports', 'messages', 'exports', 'renders', 'tokens'];
export const TYPES = [...CAPACITIES, ...QUOTAS];

export const dayOf = (instant) => new Date(instant).toISOString().slice(0, 10);

/** What the service has acknowledged in one account. A shopper uses the plan routes, and others the subscription routes. */
export function newLedger(id, { isShopper, card, tokens }) {
  const forEachType = (make) => Object.fromEntries(TYPES.map((type) => [type, make()]));
  return {
    id,
    isShopper,
    card,
    /** How many it may ever use. */
    tokens,
    used: forEachType(() => 0),
    /** For each day, the least and the most that its history may show. */
    days: forEachType(() => ({})),
    subscriptions: new Map(),
    licenses: new Set(),
    grants: new Map(),
    /** The amounts of one-off invoices and of grants that were bought. */
    oneOffs: [],
    marks: new Map(),
    refunds: [],
    /** By invoice: what has been done to it at Stripe. */
    atStripe: new Map(),
    events: new Map(),
    /** Each base plan that it has asked for. */
    taken: new Set(['free × 1']),
    base: { plan: 'free', quantity: 1 },
  };
}

export function expectEvent({ events }, name) {
  events.set(name, (events.get(name) ?? 0) + 1);
}

/** Usage that was under way while the clock moved may be on either day. */
export function noteUsage(ledger, type, quantity, began, ended) {
  ledger.used[type] += quantity;
  if (!QUOTAS.includes(type)) return;
  const days = new Set([dayOf(began), dayOf(ended)]);
  for (const day of days) {
    const { least = 0, most = 0 } = ledger.days[type][day] ?? {};
    const bounds = days.size === 1 ? [quantity] : [quantity, 0];
    ledger.days[type][day] = { least: least + Math.min(...bounds), most: most + Math.max(...bounds) };
  }
}

/** The base plan at an instant, by the answer to the last change. */
export function expectedPlan({ base }, now) {
  const hasCome = (timestamp) => Date.parse(timestamp) <= now;
  if (hasCome(base.endsTimestamp)) return 'free × 1';
  const { plan, quantity } = base.next && hasCome(base.periodUntilTimestamp) ? base.next : base;
  return `${plan} × ${quantity}`;
}

/** An invoice that stays unpaid ends the plan, or puts it back to an earlier one. */
export const plansIfUnpaid = ({ card, taken }) => (card === 'declines' ? [...taken] : []);

export function basePlanIn(plans) {
  return plans.flatMap(({ plan, quantity, addOn }) => (addOn ? [] : `${plan} × ${quantity}`)).join();
}

/** For `catch`: a refusal with this status is an answer like any other. */
export const refusal = (status) => (error) => {
  if (!(error instanceof GrantbookError) || error.status !== status) throw error;
};
