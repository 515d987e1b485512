// Each limit, at its edge and far beyond it. What one list may read is in collection/read-limit.test.ts.
import { describe, expect, it } from 'vitest';
import { resolveConfig } from '../../infra/config/load.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { keys } from '../../shared/table/keys.ts';
import { listingOf } from '../../shared/table/listing.ts';
import { ok, problemOf, SUBSCRIPTION, times } from '../support/api.ts';
import { CATALOGUE, onPlan } from '../support/catalogue.ts';
import { licenseBody } from '../support/licenses.ts';
import { endedSubscription, repeatInTable } from '../support/seed.ts';
import { useService } from '../support/service.ts';

const typesOf = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`type-${index}`, value]));
const service = useService({ config: CATALOGUE });

const labels = (count, nameLength = 3, valueLength = 0) => ({
  metadata: {
    labels: Array.from({ length: count }, (_, index) => ({
      name: String(index).padEnd(nameLength, 'n'),
      value: 'v'.repeat(valueLength),
    })),
  },
});

/** The problem, which must come without a call to the table. */
async function refusedAtOnce(request) {
  let response;
  const calls = await service.callsDuring(async () => {
    response = await request();
  });
  expect(calls).toEqual([]);
  return problemOf(response);
}

it('a body of 128 KiB', async () => {
  const post = (bytes) =>
    service
      .account()
      .call('POST', '/subscriptions', { raw: JSON.stringify({ ...SUBSCRIPTION, terms: 'trial' }).padEnd(bytes) });
  ok(await post(131_072), 201);
  for (const bytes of [131_073, 5e6, 5e7]) expect(await refusedAtOnce(() => post(bytes))).toEqual([85]);
});

it('64 distinct labels, with names of 253 and values of 1,024 characters', async () => {
  const post = (fields) => service.account().post({ terms: 'trial', ...fields });
  ok(await post(labels(64, 253, 1024)), 201);
  for (const count of [65, 4000]) expect(problemOf(await post(labels(count)))).toEqual([9, 'metadata.labels']);
  for (const [name, value] of [
    [254, 1025],
    [60_000, 60_000],
  ]) {
    expect(problemOf(await post(labels(1, name, value)))).toEqual([
      9,
      'metadata.labels.0.name',
      'metadata.labels.0.value',
    ]);
  }
  expect(problemOf(await post({ metadata: { labels: Array(2).fill({ name: 'a', value: 'b' }) } }))).toEqual([
    8,
    'metadata.labels',
  ]);
});

it('a filter of 20 conditions', async () => {
  const query = (count) =>
    service.account().query('subscriptions', { filter: Array(count).fill("terms eq 'trial'").join(',') });
  ok(await query(20));
  for (const count of [21, 10_000]) expect(await refusedAtOnce(() => query(count))).toEqual([5, 'filter']);
});

it('100 accounts in a marketplace record', async () => {
  const put = (count) => {
    const accounts = Array.from({ length: count }, (_, index) => `a${index}`);
    return service.call('PUT', '/license/subscriptions/subscription', {
      body: { subscriptionId: 'gcp-limits', cloudProvider: 'gcp', accounts },
    });
  };
  ok(await put(100), 204);
  for (const count of [101, 10_000]) expect(await refusedAtOnce(() => put(count))).toEqual([8, 'accounts']);
});

it('1,000 subscriptions and licences in force, and ended ones without limit', async () => {
  const account = service.account();
  await repeatInTable(service, account, 1500, endedSubscription(account), /^SUBSCRIPTION/);
  const license = () => account.addLicense(licenseBody(service.now()));
  ok(await license(), 201);
  const subs = [];
  while (subs.length < 995) subs.push(await account.create({ terms: 'paid' }));
  const statuses = (await times(20, () => account.post({ terms: 'paid' }))).map(({ status }) => status);
  expect(statuses.sort()).toEqual([...Array(4).fill(201), ...Array(16).fill(409)]);
  expect([problemOf(await license()), (await license()).body.reason]).toEqual([
    [10],
    expect.stringContaining('at most 1000'),
  ]);
  expect(await service.callsDuring(() => account.access('namespaces'))).toHaveLength(1);

  await account.cancel(subs[0]);
  await account.create({ terms: 'paid' });
  expect(problemOf(await account.put(subs[0], { status: 'active' }))).toEqual([10]);
  await service.advance(30 * DAY);
  await account.modify(subs[0], { status: 'active' });
});

it('2 MB in one page, of items that each count by their size', async () => {
  const account = service.account();
  await repeatInTable(service, account, 30, endedSubscription(account, labels(64, 253, 1024)), /^SUBSCRIPTION/);
  const first = await account.query('subscriptions', { count: true });
  expect(ok(first).metadata).toEqual({ count: 30, continue: expect.any(String) });
  expect(Math.round(first.text.length / 1e5)).toBeOneOf([19, 20]);
  const pages = await account.pages('subscriptions');
  expect(new Set(pages.flatMap(({ items }) => items.map(({ id }) => id))).size).toBe(30);
  const include = Array(30).fill('metadata').join();
  expect(problemOf(await account.query('subscriptions', { include }))).toEqual([5, 'include']);

  const table = { name: service.tableName, read: (send) => send(service.documents) };
  const entries = await Array.fromAsync(listingOf(table, keys.subscription(account.id), () => ({}))({}));
  expect(new Set(entries.map(({ bytes }) => Math.round(bytes / 1e4)))).toEqual(new Set([8]));
});

describe('20 entitlement types', () => {
  const planOf = (price) => ({ terms: 'paid', entitlements: typesOf(20, { limit: 5, price }) });
  const wide = useService({
    config: {
      entitlementTypes: typesOf(20, { kind: 'capacity' }),
      plans: { paid: planOf(1), dear: planOf(2) },
      webhook: { url: 'https://hooks.example' },
    },
    environment: { GRANTBOOK_EVENT_BUS: 'bus' },
  });

  it('all change in one transaction while they are in use', async () => {
    const account = wide.account();
    const sub = await account.create({ terms: 'paid' });
    await times(20, async (index) => ok(await account.use(`type-${index}`, 1)));
    for (const fields of [onPlan('dear'), { status: 'inactive' }]) {
      wide.passTime(60_000);
      await account.modify(sub, fields);
    }
    expect((await account.rows('charges', 'amount')).flat()).toEqual([...Array(20).fill('1'), ...Array(20).fill('2')]);
  });

  it.each([
    [21, 'capacity', 'At most 20 capacities and quotas'],
    [5000, 'quota', 'At most 20 capacities and quotas'],
    [201, 'flag', 'At most 200 flags'],
  ])('and %d of kind %s are refused at start', (count, kind, reason) => {
    expect(() => resolveConfig({ entitlementTypes: typesOf(count, { kind }), plans: {} })).toThrow(
      `entitlementTypes: ${reason}`,
    );
  });
});
