// What each act does in the model. It answers with the status that the service should give, or with nothing where the
// act does not apply, so that any part of a history is a history too.
import { figuresOf, refund, sourcesOf, take } from './meters.ts';
import { cancel, leave, put } from './plans.ts';

export const isOneOff = ({ lines }) => lines[0].kind === 'other';

function use(model, { entitlementType, quantity, enforce, refund: refunded }) {
  const { kind, drawsFrom: type = entitlementType, cost = 1 } = model.config.entitlementTypes[entitlementType];
  const { used, remaining } = figuresOf(model, type);
  if (kind === 'capacity') {
    if (quantity > remaining || -quantity > used) return 409;
    model.held[type] += quantity;
  } else if (refunded) {
    if (refunded * cost > used) return 409;
    refund(model, type, refunded * cost);
  } else {
    if (enforce && quantity * cost > remaining) return 409;
    if (sourcesOf(model, type).length > 0) take(model, type, quantity * cost);
  }
  return 200;
}

const ACTS = {
  take: (model, { plan, body, by }) => put(model, plan, body, by === 'customer'),
  leave: (model, { plan, when, by }) => leave(model, plan, when, by === 'customer'),
  modify: (model, { by }) => (model.holdings.length > 0 ? cancel(model, by === 'customer') : undefined),
  use: (model, { body }) => use(model, body),
  budget(model, { type, amount }) {
    model.budgets[type] = amount;
    return 204;
  },
  grant(model, { name, body: { entitlementType: type, quantity, price, validUntilTimestamp } }) {
    const ends = Date.parse(validUntilTimestamp);
    model.grants.push({ name, type, quantity, ends, spentEnds: Infinity, counts: {} });
    if (price) model.ledger.issueOneOff(price);
    return 201;
  },
  takeBack({ grants, now }, { name }) {
    const grant = grants.find((one) => one.name === name && Math.min(one.ends, one.spentEnds) > now);
    if (grant) grant.ends = now;
    return grant && 204;
  },
  oneOff(model, { body }) {
    model.ledger.issueOneOff(body.amount);
    return 201;
  },
  mark({ ledger }, { number }) {
    const invoice = ledger.invoices[number - 1];
    return invoice && isOneOff(invoice) ? ledger.void(invoice) : undefined;
  },
  wait(model, { until }) {
    model.passTo(Date.parse(until));
    return 200;
  },
};

export function act(model, request) {
  model.turn++;
  model.resetCounts();
  return ACTS[request.kind](model, request);
}
