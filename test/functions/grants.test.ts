import { UpdateCommand } from '@aws-sdk/lib-dynamodb';
import { expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { keys } from '../../shared/table/keys.ts';
import { ok, problemOf, times, withKey } from '../support/api.ts';
import { iso } from '../support/licenses.ts';
import { readItem } from '../support/seed.ts';
import { APRIL, openShop } from '../support/shop.ts';
import { inTurn, writesOf } from '../support/table-proxy.ts';

it('adds to a quota at no further call, never resets, and ends with the month in which it is used up', async () => {
  const shop = await openShop();
  ok(await shop.grant({ entitlementType: 'calls', quantity: 50 }), 201);
  expect(await shop.service.callsDuring(async () => expect(await shop.limit('calls')).toBe(150))).toHaveLength(1);
  expect(await shop.service.callsDuring(async () => ok(await shop.use('calls', 120)))).toHaveLength(2);
  shop.service.passTime(30 * DAY);
  expect(await shop.rows('grants', 'remaining')).toEqual([[30]]);
  ok(await shop.use('calls', 130));
  expect(await shop.rows('grants', 'remaining')).toEqual([[0]]);
  shop.service.passTime(31 * DAY);
  expect([await shop.list('grants'), await shop.limit('calls')]).toEqual([[], 100]);
});

it('invoices a pack once, credits nothing when it is taken back, and ends a grant on time', async () => {
  const shop = await openShop();
  shop.service.proxy.fault = inTurn(writesOf('addGrant'), 'lose');
  const pack = { entitlementType: 'seats', quantity: 3, price: 40 };
  const { id } = ok(await shop.grant(pack, withKey('pack')), 201);
  expect(ok(await shop.grant(pack, withKey('pack')), 201).id).toBe(id);
  ok(await shop.grant({ entitlementType: 'seats', quantity: 10, validUntilTimestamp: iso(APRIL + DAY) }), 201);
  expect(await shop.limit('seats')).toBe(14);
  ok(await shop.call('DELETE', `/grants/${id}`), 204);
  shop.service.passTime(DAY);
  expect([await shop.limit('seats'), await shop.totals()]).toEqual([1, ['40.00']]);
});

it('refuses customers, bad input and a 201st grant', async () => {
  const shop = await openShop();
  const sso = { entitlementType: 'sso' };
  expect((await shop.grant(sso, shop.customer)).status).toBe(403);
  const refusals = [
    [{ entitlementType: 'nothing' }, [9, 'entitlementType']],
    [{ entitlementType: 'calls' }, [9, 'quantity']],
    [{ ...sso, quantity: 0, price: -1 }, [8, 'price', 'quantity']],
    [{ ...sso, validUntilTimestamp: iso(APRIL) }, [9, 'validUntilTimestamp']],
  ];
  for (const [body, problem] of refusals) expect(problemOf(await shop.grant(body))).toEqual(problem);
  expect(await shop.service.items()).toEqual([]);

  ok(await shop.grant(sso), 201);
  const nearlyFull = { UpdateExpression: 'SET grants = :count', ExpressionAttributeValues: { ':count': 199 } };
  const { documents, tableName } = shop.service;
  await documents.send(new UpdateCommand({ TableName: tableName, Key: keys.account(shop.id), ...nearlyFull }));
  const answers = await times(3, () => shop.grant(sso));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
});

it('takes used-up grants out of a check and of the 200, with every figure as it was, and lets a refund reach them', async () => {
  const shop = await openShop();
  const itemsRead = async () => (await shop.service.callsDuring(() => shop.access('calls'))).map(({ read }) => read);
  const shown = async () => [await shop.access('calls'), await shop.list('grants'), await shop.list('entitlements')];
  for (let count = 0; count < 5; count++) {
    ok(await shop.grant({ entitlementType: 'calls', quantity: 10 }), 201);
    shop.service.passTime(1);
  }
  ok(await shop.use('calls', 143));
  const before = await shown();
  await shop.service.settle();
  expect([await shown(), await itemsRead(), (await readItem(shop.service, keys.account(shop.id))).grants]).toEqual([
    before,
    [2],
    1,
  ]);

  ok(await shop.call('POST', '/usage', { body: { entitlementType: 'calls', refund: 17 } }));
  const refunded = await shown();
  expect(refunded[1].map(({ remaining }) => remaining)).toEqual([0, 0, 4, 10, 10]);
  await shop.service.settle();
  expect([await shown(), await itemsRead()]).toEqual([refunded, [4]]);

  await shop.service.advance(30 * DAY);
  expect([await shop.access('calls'), await shop.rows('grants', 'remaining')]).toMatchObject([
    { limit: 130, remaining: 124 },
    [[4], [10], [10]],
  ]);
  expect((await shop.service.items()).filter(({ sk }) => sk.startsWith('GRANT#'))).toHaveLength(3);
});
