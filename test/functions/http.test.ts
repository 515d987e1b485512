import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { OPERATIONS } from '../../shared/api/functions.ts';
import { DAY, MINUTE } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, SUBSCRIPTION, times, withKey } from '../support/api.ts';
import { labelled } from '../support/catalogue.ts';
import { useService } from '../support/service.ts';
import { inTurn, writesOf } from '../support/table-proxy.ts';

const service = useService();

describe('callers', () => {
  // Written out, so that a slip in a declaration cannot pass as its own expectation.
  const readers = ['viewer', 'member', 'admin', 'owner'];
  const managers = ['admin', 'owner'];
  const allowed = {
    getPriceList: [...readers, 'guest', 'stranger', 'usage', 'marketplace', 'lookalike'],
    listPlans: [...readers, 'usage'],
    setPlan: managers,
    endPlan: managers,
    addGrant: [],
    listGrants: readers,
    removeGrant: [],
    setBudget: managers,
    removeBudget: managers,
    listInvoices: readers,
    listUpcomingInvoices: readers,
    getInvoice: readers,
    createInvoice: [],
    markInvoice: [],
    refundInvoice: [],
    getBalance: readers,
    listAllInvoices: [],
    listAccounts: [],
    getSummary: [],
    createCheckout: managers,
    openBillingPortal: managers,
    createSubscription: managers,
    listSubscriptions: readers,
    getSubscription: readers,
    modifySubscription: managers,
    deleteSubscription: [],
    listEntitlements: [...readers, 'usage'],
    getEntitlement: [...readers, 'usage'],
    getUsageHistory: [...readers, 'usage'],
    listAccess: [...readers, 'usage'],
    checkAccess: [...readers, 'usage'],
    evaluateFlag: [...readers, 'usage'],
    evaluateFlags: [...readers, 'usage'],
    recordUsage: ['usage'],
    recordBatch: ['usage'],
    addLicense: managers,
    listLicenses: readers,
    getLicense: readers,
    replaceLicense: managers,
    removeLicense: managers,
    listEvents: readers,
    getEvent: readers,
    listCharges: readers,
    listChargesToInvoice: [],
    markChargeSent: [],
    getProfile: readers,
    putProfile: managers,
    registerAwsPurchase: managers,
    getMarketplaceRecord: ['marketplace'],
    putMarketplaceRecord: ['marketplace'],
  };

  it("leaves only Stripe's webhook open to callers with no token", () => {
    expect(OPERATIONS.filter(({ isPublic }) => isPublic).map(({ path }) => path)).toEqual(['/webhooks/stripe']);
  });

  it.each(OPERATIONS.filter(({ isPublic }) => !isPublic))(
    '$name admits only those it should, and refuses before it reads',
    async ({ name, method, path }) => {
      const claims = {
        ...Object.fromEntries([...readers, 'guest'].map((role) => [role, { account_id: 'acme', role }])),
        stranger: { account_id: 'Acme', role: 'owner' },
        usage: { scope: 'openid grantbook/usage' },
        marketplace: { scp: ['grantbook/marketplace'] },
        lookalike: { scope: 'grantbook/administrator' },
        vendor: { scp: 'a grantbook/admin' },
      };
      const admitted = [];
      for (const [who, claim] of Object.entries(claims)) {
        const url = path.replace('{account_id}', 'acme').replace(/\{\w+\}/, randomUUID());
        const body = path.startsWith('/ofrep/') ? { context: { targetingKey: 'acme' } } : undefined;
        let status;
        const calls = await service.callsDuring(async () => {
          ({ status } = await service.call(method, url, { body, token: await service.token(claim) }));
        });
        if (status === 403) expect(calls).toEqual([]);
        else admitted.push(who);
      }
      expect(admitted).toEqual([...allowed[name], 'vendor']);
    },
  );

  it('tells a missing token from a bad one', async () => {
    const list = (Authorization) =>
      service
        .account()
        .call('GET', '/subscriptions', { token: undefined, headers: Authorization && { Authorization } });
    expect(problemOf(await list())).toEqual([3]);
    for (const header of ['Bearer', 'Basic abc', service.vendor, `Bearer ${await service.token({ aud: 'other' })}`]) {
      expect(problemOf(await list(header))).toEqual([4]);
    }
    ok(await list(`bEARER ${service.vendor}`));
  });

  it('refuses an expired token that the gateway still has cached', async () => {
    const token = await service.token({ scope: 'grantbook/admin', exp: (service.now() + MINUTE) / 1000 });
    ok(await service.account().call('GET', '/subscriptions', { token }));
    service.passTime(MINUTE);
    const response = await service.account().call('GET', '/subscriptions', { token });
    expect([problemOf(response), typeof response.body.correlationID]).toEqual([[4], 'string']);
    expect(response.headers['x-amzn-remapped-www-authenticate']).toBe('Bearer');
  });
});

describe('bodies', () => {
  const text = JSON.stringify({ ...SUBSCRIPTION, terms: 'trial', ...labelled({ équipe: 'Zoë 東京 😀' }) }, null, 2);
  const post = (raw) =>
    service.account().call('POST', '/subscriptions', { raw, headers: { 'Content-Type': 'text/plain' } });

  it('reads one with a byte-order mark, CRLF and accents like a clean one', async () => {
    const { metadata } = ok(await post(`\uFEFF${text.replaceAll('\n', '\r\n')}`), 201);
    expect(metadata.labels).toEqual([{ name: 'équipe', value: 'Zoë 東京 😀' }]);
  });

  it.each([
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16 without a mark', Buffer.from('{"a":1}', 'utf16le')],
  ])('refuses %s, and says why', async (_, raw) => {
    const response = await post(raw);
    expect([problemOf(response)[0], response.body.reason]).toEqual([7, expect.stringContaining('not UTF-8')]);
  });

  it.each([
    ['', [7, 'body']],
    ['{"type":', [7, 'body']],
    ['null', [8, 'body']],
    ['['.repeat(60_000) + ']'.repeat(60_000), [8, 'body']],
    [text.replace('{', '{"__proto__":{"a":1},'), [8, '__proto__']],
    [text.replace('Zoë', '\\ufffd'), [8, 'metadata.labels.0.value']],
    [text.replace('Zoë', '\\ud800'), [8, 'metadata.labels.0.value']],
  ])('refuses what is no resource (%#)', async (raw, problem) => {
    expect(problemOf(await post(raw))).toEqual(problem);
  });

  it.each(['2042-02-01 01:00:00+01:00', '2042-02-01T01:00:00+0100', '2042-02-01t00:00:00z'])(
    'stores %s in the usual form, and finds it by a filter in the same form',
    async (paymentExpiry) => {
      const account = service.account();
      await account.create({ terms: 'paid', paymentExpiry });
      expect(
        await account.rows('subscriptions', 'paymentExpiry', { filter: `paymentExpiry eq '${paymentExpiry}'` }),
      ).toEqual([['2042-02-01T00:00:00Z']]);
    },
  );

  it('counts length in code points', async () => {
    await service.account().create({ terms: 'trial', customerProfileID: '😀'.repeat(63) });
    expect(problemOf(await service.account().post({ terms: 'trial', customerProfileID: '😀'.repeat(64) }))).toEqual([
      8,
      'customerProfileID',
    ]);
  });

  it('ignores one on GET and DELETE', async () => {
    const account = service.account();
    const sub = await account.create();
    ok(await account.call('GET', '/subscriptions', { raw: '{}' }));
    ok(await account.call('DELETE', `/subscriptions/${sub.id}`, { raw: 'not JSON' }), 204);
  });
});

describe('answers', () => {
  it.each([
    ['application/astra-subscription+json', 'application/astra-subscription+json'],
    ['text/html, Application/Astra-Subscription+JSON;q=0.5', 'application/astra-subscription+json'],
    ['application/astra-subscription+json;q=0', 'application/json'],
    ['*/*', 'application/json'],
  ])('to Accept: %s are %s', async (Accept, type) => {
    expect((await service.account().post({ terms: 'trial' }, { headers: { Accept } })).headers['content-type']).toBe(
      type,
    );
  });

  it('to an unknown route, method or parameter are problems', async () => {
    for (const token of [service.vendor, undefined])
      expect(problemOf(await service.call('GET', '/nothing', { token }))).toEqual([1]);
    expect(problemOf(await service.account().call('PATCH', '/subscriptions'))).toEqual([1]);
    expect(
      problemOf(await service.account().call('GET', `/subscriptions/${randomUUID()}?limit=1&constructor=2`)),
    ).toEqual([6, 'constructor', 'limit']);
  });

  it('carry a correlation id that is in the log', async () => {
    const { body } = await service.account().post({});
    const line = JSON.parse(service.log.find((text) => text.includes(body.correlationID)));
    expect(line).toMatchObject({ operation: 'createSubscription', status: 400 });
  });
});

describe('preconditions', () => {
  it('honours every form of If-Match', async () => {
    const account = service.account();
    const sub = await account.create();
    const tag = async () => (await account.call('GET', `/subscriptions/${sub.id}`)).headers.etag;
    let serial = 0;
    const put = (match) => account.put(sub, { licenseSN: String(serial++) }, { headers: { 'If-Match': match } });
    const first = await tag();
    for (const form of [(t) => t, (t) => t.slice(1, -1), (t) => `"other", ${t}`, () => '*'])
      ok(await put(form(await tag())), 204);
    expect(problemOf(await put(first))).toEqual([38]);
    expect(problemOf(await put(`W/${await tag()}`))).toEqual([38]);
    expect(problemOf(await put('"open'))).toEqual([12, 'If-Match']);
    expect(
      problemOf(await account.call('DELETE', `/subscriptions/${sub.id}`, { headers: { 'If-Match': first } })),
    ).toEqual([38]);

    const current = await tag();
    expect((await times(5, () => put(current))).map(({ status }) => status).sort()).toEqual([204, 412, 412, 412, 412]);
  });

  it('honours If-Unmodified-Since to the second', async () => {
    service.passTime(1500);
    const account = service.account();
    const sub = await account.create();
    const put = (since) => account.put(sub, {}, { headers: { 'If-Unmodified-Since': since } });
    ok(await put(new Date(service.now()).toUTCString()), 204);
    expect(problemOf(await put(new Date(service.now() - 1000).toUTCString()))).toEqual([38]);
    expect(problemOf(await put('1'))).toEqual([12, 'If-Unmodified-Since']);
  });
});

describe('Idempotency-Key', () => {
  it('creates once, also at once, for seven days and one account', async () => {
    const account = service.account();
    const owner = { ...(await account.as('owner')), ...withKey('sign-up') };
    const answers = await times(8, () => account.post({ terms: 'trial' }, owner));
    expect(new Set(answers.map(({ status, text, headers }) => `${status} ${text} ${headers.location}`)).size).toBe(1);
    const first = ok(answers[0], 201);

    await account.modify(first, { namespaceLimit: 1 });
    service.passTime(7 * DAY - 1);
    expect(
      ok(await account.call('POST', '/subscriptions', { ...owner, body: { terms: 'trial', ...SUBSCRIPTION } }), 201),
    ).toEqual(first);
    expect(problemOf(await account.post({ terms: 'paid' }, withKey('sign-up')))).toEqual([10, 'Idempotency-Key']);
    expect((await service.account().create({ terms: 'trial' }, withKey('sign-up'))).id).not.toBe(first.id);
    service.passTime(1);
    expect((await account.create({ terms: 'trial' }, withKey('sign-up'))).id).not.toBe(first.id);
  });

  it('is not used up by a refusal, and must be well formed', async () => {
    const account = service.account();
    expect(
      problemOf(await account.post({ terms: 'paid' }, { ...(await account.as('owner')), ...withKey('k') }))[0],
    ).toBe(9);
    await account.create({ terms: 'trial' }, withKey('k'));
    expect(problemOf(await account.post({ terms: 'trial' }, withKey('k'.repeat(256))))).toEqual([
      12,
      'Idempotency-Key',
    ]);
  });
});

describe('a troubled table', () => {
  it.each([['conflict', 'throttle', 'fail', 'drop'], ['lose'], ['lose', 'conflict', 'lose', 'throttle']])(
    'gets each write once through %s %s',
    async (...faults) => {
      const account = service.account();
      service.proxy.fault = inTurn(writesOf('createSubscription'), ...faults);
      const sub = await account.create();
      service.proxy.fault = inTurn(writesOf('modifySubscription'), ...faults);
      const headers = { 'If-Match': (await account.call('GET', `/subscriptions/${sub.id}`)).headers.etag };
      await account.modify(sub, { namespaceLimit: 3 }, { headers });
      expect(await account.rows('subscriptions', 'namespaceLimit')).toEqual([[3]]);
      service.proxy.fault = inTurn(writesOf('deleteSubscription'), ...faults);
      await account.remove(sub);
    },
  );

  it('is a 503 that can be retried, and a bug is a 500; neither shows internals', async () => {
    const account = service.account();
    service.proxy.fault = () => 'throttle';
    const away = await account.query('subscriptions');
    expect([problemOf(away), away.headers['retry-after']]).toEqual([[24], '1']);
    service.proxy.fault = () => 'bug';
    const bug = await account.query('subscriptions');
    expect(problemOf(bug)).toEqual([34]);
    expect(away.text + bug.text).not.toMatch(/Injected|Exception/);
    expect(service.log.find((line) => line.includes(bug.body.correlationID))).toContain('ValidationException');
  });
});
