// The part of a run that happens whatever the seed, and however slow the machine.
import assert from 'node:assert/strict';
import { times } from '../support/api.ts';
import { startHolding } from './holds.ts';
import { CAPACITIES, TYPES } from './ledger.ts';
import { fixedLimit } from './price-list.ts';
import { seededRandom } from './random.ts';
import { takePlan } from './shopping.ts';
import { sourceActions } from './sources.ts';
import { bounceTheRefund, meetsKill, playTale, refundTheGrant } from './tales.ts';
import { recorder, usageActions } from './usage.ts';

const LINE_LENGTH = 6;

/** All of a limit is taken, one more is refused, and half goes back. */
async function meetLimit(context, ledger, type) {
  const [record, limit] = [recorder(context), fixedLimit(ledger, type)];
  const half = Math.ceil(limit / 2);
  assert.ok(await record(ledger, type, { quantity: limit }), `all ${limit} were refused`);
  assert.ok(!(await record(ledger, type, { quantity: 1 })), `one more than ${limit} was taken`);
  const back = CAPACITIES.includes(type) ? { quantity: -half } : { refund: half };
  assert.ok(await record(ledger, type, back), `${half} could not be given back`);
}

/**
 * Nobody can serve or leave a meter's line until it is full, and the `kill` has the other commits that it is to meet.
 * Then the service dies, and every caller tries again.
 */
async function killALine(context, ledger, kill) {
  const { proxy, victim } = context;
  const { fault, rewrite } = proxy;
  const ownItems = ({ input }) =>
    (input.TransactItems ?? []).flatMap((write) => {
      const { Item, Key = Item } = Object.values(write)[0];
      const isOwn = Key.pk.S === `ACCOUNT#${ledger.id}` && Key.sk.S.startsWith('METER#messages#');
      return isOwn ? { name: Key.sk.S, isNewTicket: Boolean(Item) && Key.sk.S.includes('#|') } : [];
    });
  const [tickets, full] = [new Set(), Promise.withResolvers()];
  proxy.fault = (call) => (ownItems(call).every(({ isNewTicket }) => isNewTicket) ? fault(call) : 'conflict');
  proxy.rewrite = (call, output) => {
    for (const { name } of output.__type ? [] : ownItems(call)) tickets.add(name);
    if (tickets.size >= LINE_LENGTH) full.resolve();
    return rewrite(call, output);
  };

  const callers = times(LINE_LENGTH, (index) => recorder(context)(ledger, 'messages', { quantity: index + 1 }));
  try {
    await Promise.race([full.promise, callers]);
    await Promise.all(kill.awaited);
    await victim.restart();
  } finally {
    kill.done.resolve();
    Object.assign(proxy, { fault, rewrite });
  }
  await callers;
}

/** The tale's commit waits for the kill, and then reaches the table while its caller tries again. */
function playAcrossKill(context, ledger, kill) {
  const held = Promise.withResolvers();
  kill.awaited.push(held.promise);
  const meanwhile = () => {
    held.resolve();
    return kill.done.promise;
  };
  return playTale(context, ledger, meanwhile).finally(held.resolve);
}

/** An upgrade credits the unused time of the plan before it. */
async function upgrade({ client, count }, ledger) {
  await takePlan(client.account(ledger.id), ledger, 'pro', { quantity: 2, when: 'now' });
  count('planChanges');
}

/** Under faults, before the load. The clock stands still, and no two scenes share a limit. */
export async function playScript(run) {
  const { client, proxy, ledgers, taleLedgers, findings, seed, hasInvoices } = run;
  const context = { ...run, random: seededRandom(seed, 'script'), holding: startHolding(proxy) };
  const kill = { awaited: [], done: Promise.withResolvers() };
  const tell = (ledger) => (meetsKill(ledger) ? playAcrossKill(context, ledger, kill) : playTale(context, ledger));
  const [first, shopper, third] = ledgers;
  const limited = TYPES.filter((type) => fixedLimit(third, type) !== undefined);
  const scenes = [
    ['a batch', usageActions(context).batch],
    ['a grant', () => sourceActions(context).grant(first, client.account(first.id))],
    ...(hasInvoices ? [['an upgrade', () => upgrade(context, shopper)]] : []),
    ...limited.map((type) => [`the limit on ${type}`, () => meetLimit(context, third, type)]),
    ...taleLedgers.map((ledger) => [ledger.id, () => tell(ledger)]),
    ['a line and a kill', () => killALine(context, first, kill)],
  ];
  await Promise.all(scenes.map(([name, play]) => findings.check(`the script (${name})`, play)));
  context.holding.stop();
}

/** Under faults, after the load. */
export async function playLastScene(run) {
  if (run.hasInvoices) await run.findings.check('the script (a late refund)', () => refundTheGrant(run));
}

/** After the load, so that no refund can cancel them out: there is usage to charge and to invoice. */
export function useLastUnits(run) {
  const use = () => recorder(run)(run.ledgers[0], 'messages', { quantity: 4 });
  return run.findings.check('the script (the last units)', use);
}

/** After the faults, which may hold a payout up for as long as they last. */
export async function failARefund(run) {
  if (run.hasInvoices) await run.findings.check('the script (a refund that fails)', () => bounceTheRefund(run));
}
