import { beforeEach, describe, expect, it } from 'vitest';
import { startOfMonth } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, times, withKey } from '../support/api.ts';
import { CATALOGUE, onPlan } from '../support/catalogue.ts';
import { useService } from '../support/service.ts';
import { inTurn, writesOf } from '../support/table-proxy.ts';

const service = useService({ config: { ...CATALOGUE, usageAlerts: [50] } });
let account;
let sub;

beforeEach(async () => {
  account = service.account();
  sub = await account.create(onPlan('monthly'));
  service.proxy.writeMs = 20;
});

const use = (options) => account.use('api-calls', 1, options);
const crowd = (count) => times(count, (index) => use(index % 2 ? withKey(`k${index}`) : {}));
const takenIn = (answers) => answers.flatMap(({ status, body }) => (status === 200 ? [body.used] : []));
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const used = async () => (await account.access('api-calls')).used;
const owed = async () =>
  (await account.rows('charges', 'amount')).flat().reduce((sum, one) => sum + Math.round(one * 100), 0);

const deletesIn = ({ input }) => input.TransactItems?.filter((item) => item.Delete).length ?? 0;
const servesOthers = (call) => writesOf('recordUsage')(call) && deletesIn(call) > 1;
const writesHead = ({ input }) => input.TransactItems?.some(({ Put }) => Put?.Item.sk.S === 'METER#api-calls#');

/** Runs `meanwhile` when a caller has decided for a line of others, and has not yet committed. */
function beforeServing(meanwhile) {
  let done;
  service.proxy.fault = async (call) => {
    if (!servesOthers(call)) return;
    done ??= meanwhile();
    await done;
  };
}

it('serves many in one write, each with its own exact answer, and leaves a lone caller two calls', async () => {
  let answers;
  const calls = await service.callsDuring(async () => {
    answers = await times(60, (index) => account.use('api-calls', 4, index % 2 ? withKey(`k${index}`) : {}));
  });
  expect(sorted(takenIn(answers))).toEqual(upTo(50).map((place) => place * 4));
  expect(answers.filter(({ status }) => status === 409).map(({ body }) => body.used)).toEqual(Array(10).fill(200));
  expect(calls.some(servesOthers)).toBe(true);
  expect([await owed(), (await account.eventNames()).sort()]).toEqual([
    200,
    ['entitlement.limit.reached', 'subscription.created'],
  ]);
  const refund = () => account.call('POST', '/usage', { body: { entitlementType: 'api-calls', refund: 1 } });
  expect(await service.callsDuring(refund)).toHaveLength(2);
});

it('counts a key once, in one line and across lines, and refuses it with another body', async () => {
  const first = ok(await use(withKey('old')));
  const answers = await times(24, (index) =>
    account.use('api-calls', index === 23 ? 2 : 1, withKey(index % 2 ? 'old' : 'new')),
  );
  expect(problemOf(answers.pop())).toEqual([10, 'Idempotency-Key']);
  expect(answers.map((answer) => ok(answer).used)).toEqual(answers.map((_, index) => (index % 2 ? first.used : 2)));
  expect(await used()).toBe(2);
});

describe('when the caller who serves the line dies', () => {
  // A failure that is a bug ends the function on the spot, with nothing tidied.
  it.each([
    ['before its write', ['bug']],
    ['once its write is applied', ['lose', 'bug']],
  ])('%s, the others are each served once', async (_, faults) => {
    let token;
    const isFirstServing = (call) => {
      if (servesOthers(call)) token ??= call.input.ClientRequestToken;
      return token && token === call.input.ClientRequestToken;
    };
    const dies = inTurn(isFirstServing, ...faults);
    // All read before any writes, so that there is a line however slowly they arrive.
    const { promise: allHaveRead, resolve } = Promise.withResolvers();
    let writers = 0;
    service.proxy.fault = async (call) => {
      if (!writesOf('recordUsage')(call)) return;
      if (++writers === 12) resolve();
      await allHaveRead;
      return dies(call);
    };
    const answers = await times(12, (index) => use(withKey(`k${index}`)));
    expect(sorted(answers.map(({ status }) => status))).toEqual([...Array(11).fill(200), 500]);
    const retried = await use(withKey(`k${answers.findIndex(({ status }) => status === 500)}`));
    expect(sorted(takenIn([...answers, retried]))).toEqual(upTo(12));
    expect(await used()).toBe(12);
  });
});

it('does not refuse a request whose earlier attempt has died in line, and then count that attempt', async () => {
  ok(await account.use('api-calls', 198));
  const takeTwo = () => account.use('api-calls', 2, withKey('twice'));
  // Another caller takes the last units first, so this one leaves a ticket. Then it dies.
  let filled;
  service.proxy.fault = async (call) => {
    if (writesHead(call) && !filled) {
      filled = account.use('api-calls', 2);
      await filled;
    }
    return call.input.ScanIndexForward === false ? 'bug' : undefined;
  };
  expect([(await takeTwo()).status, ok(await filled).used]).toEqual([500, 200]);
  service.proxy.fault = undefined;

  expect((await takeTwo()).status).toBe(409);
  ok(await account.call('POST', '/grants', { body: { entitlementType: 'api-calls', quantity: 10 } }), 201);
  expect(ok(await use()).used).toBe(201);
});

it('waits out a transaction that shows only in part, and counts nothing twice', async () => {
  const hidden = new Set();
  service.proxy.rewrite = ({ action, input }, output) => {
    const asked = JSON.stringify(input);
    if (action === 'BatchGetItem' && asked.includes('ANSWER#') && !hidden.has(asked))
      return hidden.add(asked) && { Responses: {} };
    return output;
  };
  expect(sorted(takenIn(await crowd(12)))).toEqual(upTo(12));
  expect([await used(), hidden.size > 0]).toEqual([12, true]);
});

it('refuses usage that finds no turn, never applies it later, and holds up no check', async () => {
  service.proxy.fault = (call) => (writesHead(call) ? 'conflict' : undefined);
  const waiting = crowd(4);
  expect(await used()).toBe(0);
  expect((await waiting).map(problemOf)).toEqual(Array(4).fill([24]));
  service.proxy.fault = undefined;
  expect(ok(await use()).used).toBe(1);
});

describe('a line that is about to be served is judged anew', () => {
  it('after a cancellation', async () => {
    let atEnd;
    beforeServing(async () => {
      await account.cancel(sub);
      atEnd = await used();
    });
    const answers = await crowd(16);
    expect(sorted(takenIn(answers))).toEqual(upTo(atEnd));
    expect([answers.filter(({ status }) => status === 409).length, await owed()]).toEqual([16 - atEnd, atEnd]);
  });

  it('after a budget', async () => {
    beforeServing(async () => ok(await account.call('PUT', '/budgets/api-calls', { body: { amount: 0.1 } }), 204));
    expect(sorted(takenIn(await crowd(16)))).toEqual(upTo(10));
    expect(await owed()).toBe(10);
  });

  it('after a reset', async () => {
    await account.modify(sub, { subscriptionPeriod: -1 });
    // The line waits only a few seconds, so the other tests' month of work is done before it forms.
    await service.setClock(startOfMonth(service.now(), 1) - 1);
    beforeServing(async () => {
      service.passTime(1);
      await service.settle();
    });
    const answers = (await crowd(16)).map((answer) => ok(answer));
    const { resetTimestamp, used } = await account.access('api-calls');
    const inMonth = (isNew) =>
      sorted(answers.filter((one) => (one.resetTimestamp === resetTimestamp) === isNew).map((one) => one.used));
    expect([inMonth(false), inMonth(true), await owed()]).toEqual([upTo(16 - used), upTo(used), 16]);
    expect(used).toBeGreaterThan(1);
  });
});
