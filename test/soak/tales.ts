// The script's voids and refunds. They have accounts of their own, most with no card, so that only the script closes an
// invoice and all that must come of it is known. Each invoice that they touch is issued before the faults begin.
import assert from 'node:assert/strict';
import { DAY, HOUR } from '../../shared/domain/basics/time.ts';
import { dashboardOf } from './dashboard.ts';
import { assertCount } from './findings.ts';
import { billOnce, mark, readInvoices, refund } from './invoices.ts';
import { expectEvent, newLedger, refusal } from './ledger.ts';
import { YEARLY_FEE } from './price-list.ts';
import { takePlan } from './shopping.ts';

/** From the opening to the script, so that some time has been used. A first invoice is overdue after a day. */
export const HELD_FOR = 12 * HOUR;

/** 2040 is a leap year. */
const FEE_FOR_TIME_HELD = (YEARLY_FEE * HELD_FOR) / (366 * DAY);

/** What a tale can do in its account. Invoices are named by their numbers. */
function stepsIn(context, ledger) {
  const { client, holding } = context;
  const api = client.account(ledger.id);
  const invoice = (number) => ledger.opening.find((one) => one.number === number);

  /** The caller does not believe the first answer, and asks again. */
  async function refundOnce(number, amount) {
    const options = { idempotencyKey: `${number} ${amount}` };
    const { id } = await refund(context, ledger, invoice(number), amount, options);
    const again = await api.refundInvoice(invoice(number).id, { amount }, options).catch(refusal(409));
    assert.ok(again?.id === id, `a repeated refund ${again ? `made invoice ${again.number}` : 'was refused'}`);
    return true;
  }

  return {
    credit: (amount) => billOnce(api, ledger, -amount),
    take: (quantity) => takePlan(api, ledger, 'annual', { quantity, when: 'now' }),
    end: () => takePlan(api, ledger, 'free', { when: 'now' }),
    pay: (number) => mark(api, ledger, invoice(number), 'paid'),
    refund: refundOnce,
    void(number, meanwhile) {
      const send = () => mark(api, ledger, invoice(number), 'void');
      return meanwhile ? holding.together('markInvoice', invoice(number).id, [send], meanwhile) : send();
    },
    /** Neither commits until both have read the invoice. */
    async race(number, amounts, winners, meanwhile) {
      const requests = amounts.map((amount) => () => refundOnce(number, amount).catch(refusal(409)));
      const taken = await holding.together('refundInvoice', invoice(number).id, requests, meanwhile);
      assertCount(`of the racing refunds of ${amounts.join(' and ')} taken`, taken.filter(Boolean).length, winners);
    },
  };
}

/**
 * Two accounts play each tale. One gives money back before each change, and the other after it (law 3). `billed` is
 * what the subscription must then have cost. `kill`, which only the later one gets, is for `void` and `race`.
 */
const TALES = {
  'void-all': {
    open: (steps) => steps.credit(0.1).then(() => steps.take(10)),
    rounds: [{ giveBack: (steps, kill) => steps.void(2, kill), change: (steps) => steps.take(20).then(steps.end) }],
    billed: 0,
    meetsKill: true,
  },
  'refund-all': {
    open: (steps) => steps.take(1),
    pays: 1,
    rounds: [
      {
        giveBack: (steps, kill) => steps.race(1, [120, 130], 1, kill).then(() => steps.refund(1)),
        change: (steps) => steps.end(),
      },
    ],
    billed: 0,
    meetsKill: true,
  },
  'give-some': {
    open: (steps) => steps.take(1).then(() => steps.take(5)),
    pays: 1,
    rounds: [
      { giveBack: (steps) => steps.void(2), change: (steps) => steps.take(1) },
      { giveBack: (steps) => steps.race(1, [20, 30], 2), change: (steps) => steps.end() },
    ],
    billed: FEE_FOR_TIME_HELD,
  },
};

const BUYER = 'grant-buyer';

/** Accounts with a card, on a plan whose first invoice meets this at Stripe. `ends` says that the plan must then end. */
const CARD_TALES = {
  refund: { card: 'succeeds' },
  bounce: { card: 'succeeds', refunds: 40 },
  dispute: { card: 'succeeds', ends: true },
  credit: { card: 'lost', ends: true },
};

export function newTaleLedgers({ hasInvoices, tokens }) {
  if (!hasInvoices) return [];
  const ledgerOf = (id, more) => ({ ...newLedger(id, { isShopper: true, tokens }), ...more });
  const twins = Object.entries(TALES).flatMap(([tale, { billed }]) =>
    [false, true].map((isLate) => ledgerOf(`${tale}-${isLate ? 'after' : 'before'}`, { tale, isLate, billed })),
  );
  const withCards = Object.entries(CARD_TALES).map(([act, { card }]) => ledgerOf(`card-${act}`, { act, card }));
  return [...twins, ...withCards, ledgerOf(BUYER)];
}

export async function openTale(run, ledger) {
  if (ledger.tale) return TALES[ledger.tale].open(stepsIn(run, ledger));
  if (ledger.act) return stepsIn(run, ledger).take(10);
  const { id } = await run.client.account(ledger.id).addGrant({ entitlementType: 'namespaces', quantity: 2, price: 8 });
  ledger.grants.set(id, { lasts: true });
  ledger.oneOffs.push(8);
  expectEvent(ledger, 'grant.added');
}

/** Once background work has issued them. */
export async function readOpening({ client }, ledger) {
  ledger.opening = await readInvoices(client.account(ledger.id));
}

export const meetsKill = ({ tale, isLate }) => isLate && TALES[tale].meetsKill;

async function playAtStripe(context, ledger) {
  const isDone = await dashboardOf(context, ledger)(
    ledger.act,
    ({ number }) => number === 1,
    () => 0,
  );
  assert.ok(isDone, `the first invoice is not ready for a ${ledger.act}`);
  if (CARD_TALES[ledger.act].ends) ledger.base = { plan: 'free', quantity: 1 };
}

export async function playTale(context, ledger, kill) {
  const steps = stepsIn(context, ledger);
  if (ledger.act) {
    const { refunds } = CARD_TALES[ledger.act];
    return refunds ? steps.refund(1, refunds) : playAtStripe(context, ledger);
  }
  if (!ledger.tale) {
    await steps.pay(1);
    await steps.refund(1, 3);
    const grants = await Array.fromAsync(context.client.account(ledger.id).listGrants());
    return assertCount('grants after a part refund', grants.length, 1);
  }
  const { pays, rounds } = TALES[ledger.tale];
  if (pays) await steps.pay(pays);
  for (const { giveBack, change } of rounds)
    for (const play of ledger.isLate ? [change, giveBack] : [giveBack, change]) await play(steps, kill);
}

/** Months after its invoice, so that the summary must tell the two months apart. It takes the grant back. */
export async function refundTheGrant(context) {
  const ledger = context.taleLedgers.find(({ id }) => id === BUYER);
  await stepsIn(context, ledger).refund(1);
  ledger.grants.clear();
  expectEvent(ledger, 'grant.removed');
}

/** Months after it was paid out. */
export function bounceTheRefund(context) {
  return playAtStripe(
    context,
    context.taleLedgers.find(({ act }) => act === 'bounce'),
  );
}
