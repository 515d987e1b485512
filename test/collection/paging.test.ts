import { expect, it } from 'vitest';
import { ok, problemOf, times } from '../support/api.ts';
import { labelled } from '../support/catalogue.ts';
import { useService } from '../support/service.ts';

const service = useService();

async function accountWith(count) {
  const account = service.account();
  await times(count, () => account.create());
  return account;
}

it('reads at most one subscription more than an unfiltered page holds', async () => {
  const account = await accountWith(9);
  const calls = await service.callsDuring(() => account.pages('subscriptions', { limit: 3 }));
  expect(calls.map(({ action, read }) => [action, read])).toEqual([
    ['Query', 4],
    ['Query', 4],
    ['Query', 3],
  ]);
  expect(calls.map(({ input }) => 'ExclusiveStartKey' in input)).toEqual([false, true, true]);
});

it.each([{}, { orderBy: 'namespaceLimit desc' }])(
  'shows each lasting item once, whatever is written meanwhile (%o)',
  async (params) => {
    const account = await accountWith(8);
    const original = (await account.rows('subscriptions', 'id')).flat();
    const pages = await account.pages('subscriptions', { limit: 2, ...params }, async (soFar) => {
      await account.remove(soFar.at(-1).items.at(-1));
      await account.create();
    });
    expect(pages.flatMap(({ items }) => items.map(({ id }) => id)).filter((id) => original.includes(id))).toEqual(
      original,
    );
  },
);

it('binds a token to its account, collection, filter and order', async () => {
  const account = await accountWith(3);
  const token = ok(await account.query('subscriptions', { limit: 1 })).metadata.continue;
  expect(token).toMatch(/^([A-Za-z0-9]{4})+$/);
  ok(await account.query('subscriptions', { continue: token, limit: 2, include: 'id' }));
  for (const misuse of [
    service.account().query('subscriptions', { continue: token }),
    account.query('entitlements', { continue: token }),
    account.query('subscriptions', { continue: token, filter: "terms eq 'trial'" }),
    account.query('subscriptions', { continue: token, orderBy: 'id desc' }),
    account.query('subscriptions', { continue: `0000${token.slice(4)}` }),
  ]) {
    expect(problemOf(await misuse)).toEqual([5, 'continue']);
  }
});

it('includes values in order, null where absent', async () => {
  const account = service.account();
  await account.create({ terms: 'trial', ...labelled({ a: '1', b: '2' }) });
  expect(await account.rows('subscriptions', 'licenseSN,terms,metadata.labels[*].name,metadata.modifiedBy')).toEqual([
    [null, 'trial', ['a', 'b'], null],
  ]);
});

it('takes several filter parameters, and compares entitlement values as numbers', async () => {
  const account = service.account();
  for (const namespaceLimit of [9, 10, 100]) await account.modify(await account.create(), { namespaceLimit });
  const params = [
    ['filter', "entitlementValue gt '8'"],
    ['filter', "entitlementValue lt '99'"],
    ['orderBy', 'entitlementValue'],
    ['include', 'entitlementValue'],
  ];
  expect(await account.list('entitlements', params)).toEqual([['9'], ['10']]);
});

it('names every bad parameter', async () => {
  const params = {
    limit: '1.5',
    skip: '-1',
    count: 'yes',
    filter: "appLimit eq 'many'",
    orderBy: 'metadata.labels',
    include: 'id,',
  };
  expect(problemOf(await service.account().query('subscriptions', params))).toEqual([5, ...Object.keys(params).sort()]);
  expect(problemOf(await service.account().query('subscriptions', 'limit=1&limit=2'))).toEqual([5, 'limit']);
});
