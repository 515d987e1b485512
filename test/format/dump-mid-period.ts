// Writes a table of accounts in the middle of a period, on 16 April. It uses only the API, so it is copied into a
// checkout of the release whose data is wanted, and run there. It never overwrites a fixture.
import { writeFileSync } from 'node:fs';
import { startDynamoDbLocal } from '../../infra/local/dynamodb-local.ts';
import { FORMAT_VERSION } from '../../shared/table/layout.ts';
import { ok } from '../support/api.ts';
import { startServiceOn } from '../support/driven-service.ts';

const sold = (interval, price, entitlements, more) => ({ interval, price, selfService: true, entitlements, ...more });
const perSeat = { seats: { limit: 1, perQuantity: true } };
const config = {
  entitlementTypes: { seats: { kind: 'capacity' }, calls: { kind: 'quota' } },
  plans: {
    trial: { subscriptionPeriod: 20, entitlements: { seats: 3 } },
    team: sold('month', 12, perSeat),
    lite: sold('month', 6, perSeat),
    solo: sold('month', 30, { calls: 100 }),
    pro: sold('month', 90, { calls: 1100 }),
    floor: sold('month', 0, { calls: { price: 0.01, reset: 'year' } }, { minimum: 100 }),
    year: sold('year', 900, {}),
    vast: sold('year', 9000, {}),
    desks: { addOn: true, selfService: true, price: 20, entitlements: { seats: 10 } },
  },
};

const database = await startDynamoDbLocal();
const service = await startServiceOn(database.endpoint, { config, now: Date.parse('2040-03-01') });
const send = async (id, method, path, body, status) =>
  ok(await service.account(id).call(method, path, { body }), status);
const take = (id, plan, body) => send(id, 'PUT', `/plans/${plan}`, body);
const leave = (id, plan) => send(id, 'DELETE', `/plans/${plan}`, undefined, 204);
const use = async (id, quantity) => ok(await service.account(id).use('calls', quantity));
async function mark(id, number, state) {
  await service.settle();
  await send(id, 'PUT', `/invoices/${(await service.account(id).list('invoices'))[number - 1].id}`, { state }, 204);
}

await take('floor', 'floor');
await use('floor', 15_000);

await service.setClock(Date.parse('2040-04-01'));
await use('floor', 3000);
for (const id of ['falling', 'fewer', 'promised', 'leaving', 'shrinking']) await take(id, 'team', { quantity: 5 });
await take('falling', 'lite');
await take('fewer', 'team', { quantity: 2 });
await take('promised', 'team', { price: 6, when: 'period-end' });
await leave('leaving', 'team');
await take('shrinking', 'desks');
await leave('shrinking', 'desks');
const { subscriptionID: id } = await take('trying', 'trial');
await take('trying', 'pro', { when: 'period-end' });
await service.account('trying').modify({ id }, { subscriptionPeriod: 30 });
await take('risen', 'solo');
for (const id of ['ended', 'wronged', 'undone', 'forgiven', 'late']) await take(id, 'year');
await send('pack', 'POST', '/grants', { entitlementType: 'calls', quantity: 500, price: 8 }, 201);
for (const id of ['undone', 'forgiven', 'pack', 'late']) await mark(id, 1, 'paid');

await service.setClock(Date.parse('2040-04-02'));
for (const id of ['ended', 'wronged']) await leave(id, 'year?when=now');
await mark('wronged', 1, 'void');
for (const id of ['undone', 'forgiven']) await take(id, 'vast');
await take('undone', 'year', { when: 'now' });
await mark('forgiven', 2, 'void');

await service.setClock(Date.parse('2040-04-16'));
// From here on, no background work runs.
await take('risen', 'pro');
await leave('late', 'year?when=now');

const markSets = (_, value) => (value instanceof Set ? { $set: [...value] } : value);
const items = (await service.items())
  .filter(({ sk }) => !sk.startsWith('EVENT#'))
  .map((item) => JSON.stringify(item, markSets));
const text = `{\n"now": ${service.now()},\n"config": ${JSON.stringify(config)},\n"items": [\n${items.sort().join(',\n')}\n]\n}\n`;
await service.stop();
await database.stop();
writeFileSync(new URL(`version-${FORMAT_VERSION}-mid-period.json`, import.meta.url), text, { flag: 'wx' });
