// Plays a history in the model and in an account of the product, and fails where they differ.
import assert from 'node:assert/strict';
import { Account } from './account.ts';
import { act } from './acts.ts';
import { accessOf } from './meters.ts';
import { plansOf } from './plans.ts';

const lineText = ({ kind, plan, entitlementType, amount }) =>
  [kind, ...({ fee: [plan], usage: [plan, entitlementType] }[kind] ?? []), amount].join(' ');
const summaryOf = ({ number, state, total, amountDue, lines }) =>
  `${number} ${state} ${total} due ${amountDue}: ${lines.map(lineText).sort().join(', ')}`;

function expectSame(what, product, model) {
  const [given, expected] = [product, model].map((value) => JSON.stringify(value));
  assert.ok(given === expected, `They differ in ${what}.\nproduct: ${given}\nmodel:   ${expected}`);
}

function expectPlans(items, model) {
  const shown = items
    .filter(({ subscriptionID }) => subscriptionID)
    .map(({ plan, quantity, price, next = { plan, quantity }, endsTimestamp }) => ({
      plan,
      quantity,
      price: Number(price),
      next: [next.plan, next.quantity],
      ends: endsTimestamp ? Date.parse(endsTimestamp) : Infinity,
    }));
  const byName = (a, b) => a.plan.localeCompare(b.plan);
  expectSame('plans', shown.sort(byName), plansOf(model).sort(byName));
}

function expectAccess(items, model, isBehind) {
  // Grants that are used up are summed, so one that has expired leaves the sum only when background work runs.
  const mayLinger = isBehind && model.grants.some(({ spentEnds }) => spentEnds < Infinity);
  const figures = ({ allowed, remaining, limit, used }) => ({ allowed, remaining, ...(!mayLinger && { limit, used }) });
  for (const item of items)
    expectSame(`access to ${item.entitlementType}`, figures(item), figures(accessOf(model, item.entitlementType)));
}

function expectInvoices(invoices, { ledger }, from) {
  for (let index = from; index < Math.max(invoices.length, ledger.invoices.length); index++)
    expectSame('an invoice', ...[invoices[index], ledger.invoices[index]].map((one) => one && summaryOf(one)));
}

export const storyOf = ({ seed, config, start, acts }) =>
  [`History ${seed} from ${start}`, ...[config, ...acts].map((one) => JSON.stringify(one))].join('\n');

/** `account` has the requests and views of `MemoryAccount`. Where it `isBehind`, its background work has yet to run. */
export async function playHistory({ config, start, acts }, account) {
  const model = new Account(config, Date.parse(start));
  const ids = new Map();
  let agreed = 0;
  for (const { name = 'subscription', ...request } of acts) {
    const expected = act(model, { name, ...request });
    if (!expected) continue;
    if (request.kind === 'wait') await account.passTo(model.now);
    else {
      const { status, body } = await account.send({ ...request, id: ids.get(name) });
      expectSame('status', ...[status, expected].map((code) => (code < 300 ? 'success' : code)));
      if (status < 300 && ['take', 'grant'].includes(request.kind)) ids.set(name, body.subscriptionID ?? body.id);
    }
    if (request.kind !== 'use') expectPlans(await account.plans(), model);
    expectAccess(await account.access(), model, account.isBehind);
    if (account.isBehind) continue;
    expectInvoices(await account.invoices(), model, agreed);
    agreed = model.ledger.invoices.length;
  }
  await account.catchUp?.();
  expectInvoices(await account.invoices(), model, 0);
  return model;
}
