import { expect, it } from 'vitest';
import { ok, problemOf } from '../support/api.ts';
import { useService } from '../support/service.ts';

const service = useService({
  gateway: 'http',
  environment: { GRANTBOOK_CORS_ORIGINS: 'https://a.example https://b.example' },
});

it('judges callers from claims that arrive as text', async () => {
  const account = service.account();
  const status = async (claims) =>
    (await account.post({ terms: 'trial' }, { token: await service.token(claims) })).status;
  expect(await status({ scp: ['openid', 'grantbook/admin'] })).toBe(201);
  expect(await status({ account_id: account.id, role: ['viewer'] })).toBe(403);
  expect(await status({ account_id: account.id, role: ['viewer', 'owner'] })).toBe(409);
  expect(await status({ account_id: 'another', role: 'owner' })).toBe(403);
});

it('reads base64 bodies, and refuses those that are not UTF-8', async () => {
  const headers = { 'Content-Type': 'application/astra-subscription+json' };
  expect(
    (await service.account().create({ terms: 'trial', customerProfileID: 'é' }, { headers })).customerProfileID,
  ).toBe('é');
  expect(
    problemOf(await service.account().call('POST', '/subscriptions', { raw: Buffer.from('"é"', 'latin1'), headers })),
  ).toEqual([7, 'body']);
});

it('names an allowed origin, and no other', async () => {
  const allowed = async (Origin) =>
    (await service.account().call('GET', '/access', { headers: { Origin } })).headers['access-control-allow-origin'];
  expect([await allowed('https://b.example'), await allowed('https://c.example')]).toEqual([
    'https://b.example',
    undefined,
  ]);
  ok(await service.call('OPTIONS', '/accounts/a/core/v1/access'), 204);
});
