import { expect, it } from 'vitest';
import { ok, problemOf } from '../support/api.ts';
import { useService } from '../support/service.ts';

const service = useService();
const PATH = '/license/subscriptions/subscription';
const put = (body, options) => service.call('PUT', PATH, { body, ...options });
const get = (id, options) => service.call('GET', `${PATH}?${new URLSearchParams({ subscriptionId: id })}`, options);

it('stores a record whole, with both forms of item and loose booleans', async () => {
  const record = {
    subscriptionId: 'aws record#1 é',
    accounts: ['one'],
    cloudProvider: 'aws',
    createdAt: 1_900_000_000_000,
    endDate: null,
    entitlements: {
      items: [
        { dimension: 'tier', IntegerValue: 1 },
        { contractOption: 'Gold', units: '4 TiB', expirationDate: 'soon' },
      ],
    },
  };
  ok(await put({ ...record, contract: '', isPrivate: 1 }), 204);
  expect(ok(await get(record.subscriptionId))).toEqual({ ...record, contract: false, isPrivate: true });
  ok(await put({ subscriptionId: record.subscriptionId }), 204);
  expect(ok(await get(record.subscriptionId))).toEqual({ subscriptionId: record.subscriptionId });
});

it('honours If-Match', async () => {
  const record = { subscriptionId: 'gcp-000002', planId: 'a' };
  expect(problemOf(await put(record, { headers: { 'If-Match': '*' } }))).toEqual([38]);
  ok(await put(record), 204);
  const headers = { 'If-Match': (await get(record.subscriptionId)).headers.etag };
  ok(await put({ ...record, planId: 'b' }, { headers }), 204);
  expect(problemOf(await put({ ...record, planId: 'c' }, { headers }))).toEqual([38]);
});

it('names the faults of a record, and stores nothing', async () => {
  expect(problemOf(await put({ subscriptionId: 'short', accounts: ['a b'], contract: 'yes', other: 1 }))).toEqual([
    8,
    'accounts.0',
    'contract',
    'other',
    'subscriptionId',
  ]);
  const items = [{ dimension: 'namespaces', IntegerValue: -2, expirationDate: 'soon' }];
  expect(problemOf(await put({ subscriptionId: 'aws-000003', accounts: ['a'], entitlements: { items } }))).toEqual([
    9,
    'cloudProvider',
    'entitlements.items.0.IntegerValue',
    'entitlements.items.0.expirationDate',
  ]);
  expect(problemOf(await put({ subscriptionId: 'aws-000003', endDate: 1_900_000_000 }))).toEqual([9, 'endDate']);
  expect([(await get('aws-000003')).status, problemOf(await get('short'))]).toEqual([404, [5, 'subscriptionId']]);
});

it("gives errors the marketplace's members and the request id back, at the gateway too", async () => {
  const headers = { 'X-Service-Request-Id': 'trace "7"' };
  const answers = [
    await get('aws-missing', { headers }),
    await service.call('GET', PATH, { headers }),
    await get('aws-missing', { headers, token: undefined }),
    await get('aws-missing', { headers, token: await service.token({}) }),
  ];
  expect(answers.map(({ body }) => body.errorCode)).toEqual(['404', '400', '401', '403']);
  for (const { body, headers } of answers) {
    expect([typeof body.error, typeof body.message, headers['x-service-request-id']]).toEqual([
      'string',
      'string',
      'trace "7"',
    ]);
  }
  expect(JSON.parse(service.log.at(-1)).serviceRequestId).toBe('trace "7"');
});
