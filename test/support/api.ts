import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { exchange } from '../../shared/runtime/http-client.ts';

export const SUBSCRIPTION = { type: 'application/astra-subscription', version: '1.2' };

export async function request(method, url, { token, body, raw, headers } = {}) {
  const payload = raw ?? (body === undefined ? undefined : JSON.stringify(body));
  const all = {
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(payload !== undefined && { 'Content-Length': Buffer.byteLength(payload) }),
    ...headers,
  };
  const answer = await exchange({ method, url, headers: all, body: payload, timeoutMs: 170_000, keepAlive: true });
  const text = answer.body.toString();
  const isJson = answer.headers['content-type']?.includes('json');
  return { status: answer.status, headers: answer.headers, text, body: isJson ? JSON.parse(text) : undefined };
}

/** Asserts the status, and returns the body. */
export function ok(response, status = 200) {
  assert.equal(response.status, status, `${response.status} ${response.text.slice(0, 500)}`);
  return response.body;
}

/** A problem as its number (or the end of its URN), then the names of its faults. */
export function problemOf({ status, headers, body, text }) {
  assert.equal(headers['content-type'], 'application/problem+json', `${status} ${text.slice(0, 500)}`);
  assert.equal(body.status, String(status));
  const name = body.type.split(/[/:]/).at(-1);
  return [Number(name) || name, ...(body.invalidFields ?? body.invalidParams ?? []).map((fault) => fault.name).sort()];
}

/** One account's routes on a service. Calls are the vendor's unless their options hold another token. */
export function accountOn(service, id = randomUUID()) {
  const call = (method, path, options) => service.call(method, `/accounts/${id}/core/v1${path}`, options);
  const account = {
    id,
    call,
    as: async (role) => ({ token: await service.token({ sub: randomUUID(), account_id: id, role }) }),
    post: (fields, options) => call('POST', '/subscriptions', { body: { ...SUBSCRIPTION, ...fields }, ...options }),
    put: (sub, fields, options) =>
      call('PUT', `/subscriptions/${sub.id}`, { body: { ...SUBSCRIPTION, ...fields }, ...options }),
    create: async (fields = { terms: 'trial' }, options = {}) => ok(await account.post(fields, options), 201),
    modify: async (sub, fields, options) => ok(await account.put(sub, fields, options), 204),
    cancel: (sub) => account.modify(sub, { status: 'inactive' }),
    remove: async (sub) => ok(await call('DELETE', `/subscriptions/${sub.id}`), 204),
    read: async (sub) => ok(await call('GET', `/subscriptions/${sub.id}`)),
    query: (collection, params = {}) => call('GET', `/${collection}?${new URLSearchParams(params)}`),
    list: async (collection, params) => ok(await account.query(collection, params)).items,
    /** The given fields of every item. */
    rows: (collection, include, params) => account.list(collection, { include, ...params }),
    async pages(collection, params = {}, between = () => {}) {
      const pages = [];
      for (let next = {}; ; await between(pages)) {
        pages.push(ok(await account.query(collection, { ...params, ...next })));
        if (!pages.at(-1).metadata.continue) return pages;
        next = { continue: pages.at(-1).metadata.continue };
      }
    },
    use: (entitlementType, quantity, options) =>
      call('POST', '/usage', { body: { entitlementType, quantity }, ...options }),
    access: async (type, query = '') => ok(await call('GET', `/access/${type}${query}`)),
    addLicense: (body, options) => call('POST', '/licenses', { body, ...options }),
    eventNames: async () => (await account.rows('events', 'name')).flat(),
  };
  return account;
}

export const withKey = (key) => ({ headers: { 'Idempotency-Key': key } });

export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
