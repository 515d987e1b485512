import assert from 'node:assert/strict';
import { sum } from '../../shared/domain/basics/money.ts';
import { START } from '../support/driven-service.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';
import { basePlanIn, CAPACITIES, dayOf, expectedPlan, plansIfUnpaid, QUOTAS } from './ledger.ts';
import { fixedLimit, METERED } from './price-list.ts';

export const whole = (api, list, query) => Array.fromAsync(api[list]({ limit: 1000, ...query }));

const unitsIn = (days) => days.reduce((units, { quantity }) => units + quantity, 0);

/** Every acknowledged write is there once, and entitlements and sources agree. */
export async function auditSources(api, ledger, now, check) {
  const [subscriptions, licenses, grants, entitlements, events] = await Promise.all(
    ['listSubscriptions', 'listLicenses', 'listGrants', 'listEntitlements', 'listEvents'].map((list) =>
      whole(api, list),
    ),
  );
  await check('subscriptions', async () => {
    if (ledger.isShopper) {
      const expected = [expectedPlan(ledger, now), ...plansIfUnpaid(ledger)];
      const held = basePlanIn(await api.listPlans());
      return assert.ok(expected.includes(held), `it is on ${held}, not ${expected[0]}`);
    }
    assertSame(idsOf(subscriptions), ledger.subscriptions.keys());
    for (const sub of subscriptions) assert.partialDeepStrictEqual(sub, ledger.subscriptions.get(sub.id));
  });
  await check('licences', () => assertSame(idsOf(licenses), ledger.licenses));
  await check('grants', () => {
    const listed = idsOf(grants);
    const expected = [...ledger.grants].flatMap(([id, { lasts }]) => (lasts || listed.includes(id) ? id : []));
    assertSame(listed, expected);
  });
  for (const [mark, count] of ledger.events) {
    const found = events.filter(({ name, description }) => name === mark || description.includes(mark));
    await check('events', () => assertCount(`events of ${mark}`, found.length, count));
  }
  await check('entitlements', () => {
    const sourceOf = (one) => one.sourceSubscription ?? one.sourceLicense;
    const [entitled, sources] = [new Set(entitlements.map(sourceOf)), idsOf([...subscriptions, ...licenses])];
    for (const id of entitled) assert.ok(id === undefined || sources.includes(id), `the source ${id} is gone`);
    for (const { id } of [...licenses, ...subscriptions.filter(({ status }) => status === 'active')])
      assert.ok(entitled.has(id), `${id} gives nothing`);
    // Neither a grant's entitlement nor the default plan's names its source.
    const granted = entitlements.filter((one) => !sourceOf(one) && one.entitlementType !== 'tokens');
    assertSame(
      granted.map(({ entitlementType, entitlementValue }) => `${entitlementValue} ${entitlementType}`),
      grants.map(({ entitlementType, quantity }) => `${quantity} ${entitlementType}`),
    );
  });
}

/** Counts and history are what was acknowledged, and no limit was passed. */
export async function auditUsage(api, ledger, now, check) {
  const historyOf = (entitlementType) =>
    api.getUsageHistory({ entitlementType, from: dayOf(START), until: dayOf(now) });
  const assertWithinLimit = (type, when, units) => {
    const limit = fixedLimit(ledger, type) ?? Infinity;
    assert.ok(units <= limit, `found ${units} ${type} ${when}, past the limit of ${limit}`);
  };
  // These never reset.
  for (const type of [...CAPACITIES, 'tokens']) {
    await check(`use of ${type}`, async () => {
      const { used } = await api.checkAccess(type);
      assertCount(`${type} in use`, used, ledger.used[type]);
      assertWithinLimit(type, 'now', used);
    });
  }
  for (const type of CAPACITIES) {
    await check(`history of ${type}`, async () => {
      const levels = (await historyOf(type)).map(({ quantity }) => quantity);
      assertCount(`${type} on the last day`, levels.at(-1), ledger.used[type]);
      assertWithinLimit(type, 'on one day', Math.max(...levels));
    });
  }
  for (const type of QUOTAS) {
    await check(`history of ${type}`, async () => {
      const history = await historyOf(type);
      assertCount(`${type} over all days`, unitsIn(history), ledger.used[type]);
      for (const { day, quantity } of history) {
        const { least = 0, most = 0 } = ledger.days[type][day] ?? {};
        assert.ok(least <= quantity && quantity <= most, `${day} has ${quantity} ${type}, not ${least} to ${most}`);
      }
      if (type === 'tokens' || fixedLimit(ledger, type) === undefined) return;
      const months = Object.values(Object.groupBy(history, ({ day }) => day.slice(0, 7))).map(unitsIn);
      assertWithinLimit(type, 'in one month', Math.max(...months));
      assertCount(`${type} used this month`, (await api.checkAccess(type)).used, months.at(-1));
    });
  }
}

/** Once everything has ended: no charge is left over, and each acknowledged unit of `metered` is charged once. */
export async function auditCharges({ ledger, charges }, check) {
  await check('charges that are not sent', () =>
    assertSame(idsOf(charges.filter(({ state }) => state !== 'sent')), []),
  );
  for (const [type, { price = 0 }] of Object.entries(METERED)) {
    const amounts = charges.flatMap(({ entitlementType, amount }) => (entitlementType === type ? amount : []));
    const expected = ledger.isShopper ? 0 : ledger.used[type] * price;
    await check('charges', () => assertCount(`dollars charged for ${type}`, sum(amounts).toNumber(), expected));
  }
}
