// Plans and add-ons.
import assert from 'node:assert/strict';
import { basePlanIn, expectedPlan, plansIfUnpaid, refusal } from './ledger.ts';
import { pick } from './random.ts';

export async function takePlan(api, ledger, plan, change) {
  ledger.base = await api.setPlan(plan, change);
  ledger.taken.add(basePlanIn([ledger.base])).add(basePlanIn([ledger.base.next ?? ledger.base]));
  if (change.when === 'now') assert.equal(basePlanIn([ledger.base]), `${plan} × ${change.quantity ?? 1}`);
}

export function shoppingActions({ client, ledgers, random, now, count }) {
  const shoppers = ledgers.filter(({ isShopper }) => isShopper);

  /** One account's changes take turns, so that the last answer says what it must be on. */
  const inTurn = (act) => () => {
    const ledger = pick(random, shoppers);
    const change = async () => {
      await act(ledger, client.account(ledger.id));
      count('planChanges');
    };
    ledger.turn = Promise.allSettled([ledger.turn]).then(change);
    return ledger.turn;
  };

  const changePlan = inTurn(async (ledger, api) => {
    const [began, held] = [now(), basePlanIn(await api.listPlans())];
    const expected = [began, now()].map((instant) => expectedPlan(ledger, instant));
    expected.push(...plansIfUnpaid(ledger));

    const plan = pick(random, ['solo', 'solo', 'pro', 'pro', 'pro', 'annual', 'free']);
    const quantity = ['pro', 'annual'].includes(plan) ? pick(random, [1, 2, 5]) : undefined;
    await takePlan(api, ledger, plan, { quantity, when: pick(random, ['now', 'now', 'period-end', undefined]) });
    assert.ok(expected.includes(held), `${ledger.id} was on ${held}, not ${expected[0]}`);
  });

  const changeAddOn = inTurn((_, api) =>
    random() < 0.6
      ? api.setPlan('boost').catch(refusal(409))
      : api.endPlan('boost', pick(random, ['now', 'period-end'])).catch(refusal(404)),
  );

  return { changePlan, changeAddOn };
}
