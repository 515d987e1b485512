import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../shared/domain/basics/time.ts';
import { accountOn, ok, problemOf, request } from '../support/api.ts';
import { onPlan } from '../support/catalogue.ts';
import { START } from '../support/driven-service.ts';
import { iso } from '../support/licenses.ts';
import { scratchFolder, startDev } from '../support/processes.ts';
import { startTableProxy } from '../support/table-proxy.ts';
import { ZUORA_SECRETS } from '../support/zuora.ts';
import {
  account,
  expectBilledOnce,
  faultsInTurn,
  hours,
  PAID,
  service,
  start,
  switchTo,
  useAndCancel,
  useZuora,
  zuora,
} from '../support/zuora-service.ts';

useZuora();

describe('every charge arrives once, and the cancellation last', () => {
  it('on a cancellation on day one, effective after the usage', async () => {
    await useAndCancel();
    await service.settle();
    await expectBilledOnce();
    expect(zuora.usage()).toMatchObject([{ Quantity: 9, UOM: 'USD', StartDateTime: '2040-01-01T00:00:00.000+00:00' }]);
    expect(
      zuora.applied.at(-1).body.subscriptions[0].orderActions[0].cancelSubscription.cancellationEffectiveDate,
    ).toBe('2040-01-02');
  });

  it('when a refund in the grace comes after the cancellation', async () => {
    const sub = await account.create({ ...PAID, ...onPlan('monthly') });
    ok(await account.use('api-calls', 7));
    await account.cancel(sub);
    await service.advance(DAY + HOUR);
    ok(await account.call('POST', '/usage', { body: { entitlementType: 'api-calls', refund: 2 } }));
    await service.advance(3 * DAY);
    expect(zuora.kinds()).toEqual(['create', 'usage', 'cancel', 'create', 'usage', 'cancel']);
    expect(zuora.usage()[1]).toMatchObject({ Quantity: -0.02, StartDateTime: '2040-01-02T01:00:00.000+00:00' });
    expect(
      zuora.applied.at(-1).body.subscriptions[0].orderActions[0].cancelSubscription.cancellationEffectiveDate,
    ).toBe('2040-01-03');
  });

  it('when the subscription runs out', async () => {
    await account.create({ ...PAID, ...onPlan('monthly') });
    ok(await account.use('namespaces', 2));
    ok(await account.use('api-calls', 7));
    await service.advance(40 * DAY);
    await expectBilledOnce();
    expect(
      zuora
        .usage()
        .map(({ Quantity }) => Quantity)
        .sort(),
    ).toEqual([0.07, 172.8]);
  });

  it.each([[['lose', 'lose']], [['drop', 429, 500, 503]], [['lock', 'error', 'lose']]])(
    'through %o',
    async (faults) => {
      faultsInTurn(...faults);
      await useAndCancel();
      await hours(14);
      await expectBilledOnce();
    },
  );

  it('keeping the key while the outcome is unknown, and taking a new one after a failure', async () => {
    faultsInTurn('drop', 503, 'lock');
    await account.create(PAID);
    await hours(4);
    const keys = zuora.requests.map(({ key }) => key);
    expect(keys.map((key) => key === keys[0])).toEqual([true, true, true, false]);
  });

  it.each(['error', 'crash'])('within minutes of a 500 that is replayed (%s)', async (fault) => {
    await useAndCancel();
    faultsInTurn(fault);
    for (let turn = 0; turn < 4; turn++) await service.advance(4 * MINUTE);
    await expectBilledOnce();
  });

  it('when a request takes effect after its 500', async () => {
    faultsInTurn('late');
    const sub = await account.create(PAID);
    ok(await account.use('namespaces', 3));
    service.passTime(HOUR);
    await account.cancel(sub);
    await service.settle();
    for (const _ of ['create', 'usage', 'cancel']) {
      await service.advance(2 * MINUTE);
      zuora.finishSlow();
      await service.advance(2 * MINUTE);
    }
    await expectBilledOnce();
    expect(zuora.requests).toHaveLength(3);
  });

  it("when a request is still running at the end of its key's life", async () => {
    const sub = await account.create(PAID);
    ok(await account.use('namespaces', 3));
    await service.advance(HOUR);
    const faults = ['drop', 'slow'];
    zuora.fault = (kind) => (kind === 'usage' ? faults.shift() : undefined);
    await account.cancel(sub);
    await service.settle();
    await service.advance(23 * HOUR - 10 * SECOND);
    await service.advance(MINUTE);
    zuora.finishSlow();
    await hours(1);
    await expectBilledOnce();
  });

  it('staying away for as long as a 429 asks', async () => {
    faultsInTurn(429);
    await account.create(PAID);
    await service.settle();
    await service.advance(9 * MINUTE);
    expect(zuora.requests).toHaveLength(1);
    await service.advance(MINUTE);
    expect(zuora.kinds()).toEqual(['create']);
  });

  it('through an expired token', async () => {
    const sub = await account.create(PAID);
    await service.settle();
    zuora.token = 'zuora-token-1';
    await account.cancel(sub);
    await service.settle();
    expect(zuora.kinds()).toEqual(['create', 'cancel']);
  });

  it.each(['create', 'usage', 'cancel'])(
    'through an outage of over a day that starts with a lost answer to %s',
    async (lostKind) => {
      let [isDown, seen] = [false, 0];
      zuora.fault = (kind) => {
        if (isDown) return 'drop';
        // The third charge, so that the look-up has to turn a page.
        isDown = kind === lostKind && ++seen === (kind === 'usage' ? 3 : 1);
        return isDown ? 'lose' : undefined;
      };
      const sub = await account.create(PAID);
      ok(await account.use('namespaces', 1));
      for (let day = 0; day < 4; day++) await service.toMidnight();
      await account.cancel(sub);
      await service.settle();
      await service.advance(30 * HOUR);
      expect(isDown).toBe(true);
      zuora.fault = undefined;
      await hours(2);
      await expectBilledOnce();
    },
  );

  it('though Zuora refuses one for a while, which keeps back only the cancellation', async () => {
    let seen = 0;
    zuora.fault = (kind) => (kind === 'usage' && seen++ !== 1 ? 'refuse' : undefined);
    const sub = await account.create({ ...PAID, ...onPlan('monthly') });
    ok(await account.use('namespaces', 2));
    ok(await account.use('api-calls', 7));
    service.passTime(HOUR);
    await account.cancel(sub);
    await hours(2);
    expect(zuora.kinds()).toEqual(['create', 'usage']);
    const [[id]] = await account.rows('charges', 'id', { filter: "state eq 'pending'" });
    expect(problemOf(await account.call('PUT', `/charges/${id}`, { body: { state: 'sent' } }))).toEqual([10, 'state']);
    zuora.fault = undefined;
    await hours(1);
    await expectBilledOnce();
  });

  it('with two workers on one job, the second after the lease of the first has run out', async () => {
    const other = await start({}, { tableName: service.tableName });
    let isFirst = true;
    zuora.fault = async (kind) => {
      if (kind !== 'usage' || !isFirst) return;
      isFirst = false;
      await other.setClock(service.now());
      await other.advance(HOUR);
    };
    await useAndCancel();
    await service.settle();
    await service.advance(2 * HOUR);
    await expectBilledOnce();
    expect(zuora.requests.filter(({ kind }) => kind === 'usage')).toHaveLength(2);
  });

  it("with a worker killed between Zuora's answer and our write", async () => {
    const [cwd, removeFolder] = scratchFolder();
    writeFileSync(join(cwd, 'grantbook.json'), JSON.stringify({ zuora: zuora.config }));
    const proxy = await startTableProxy(inject('dynamodb'));
    const launch = () => startDev(['--dynamodb', proxy.url], { cwd, env: ZUORA_SECRETS });
    let dev = await launch();
    onTestFinished(() => dev.stop().then(proxy.close).then(removeFolder));
    const call = (method, path, options) => request(method, dev.url + path, { token, ...options });
    const setClock = (instant) => request('POST', `${dev.url}/_local/clock`, { body: { now: iso(instant) } });
    await setClock(START);
    const { token } = ok(await request('POST', `${dev.url}/_local/token`, { body: { scope: 'grantbook/admin' } }));
    switchTo(service, accountOn({ call }));

    const sub = await account.create(PAID);
    ok(await account.use('namespaces', 3));
    await setClock(START + 10 * HOUR);
    proxy.fault = async () => zuora.usage().length > 0 && (await dev.stop('SIGKILL')) && 'drop';
    await account.cancel(sub);
    await dev.ended;

    proxy.fault = undefined;
    dev = await launch();
    expect(await account.rows('charges', 'state')).toEqual([['pending']]);
    await setClock(START + 11 * HOUR);
    await expectBilledOnce();
  });
});
