// Accounts that format 2's release left in the middle of a period. Every later release must pass this with the fixture as it is.
import { beforeAll, expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok } from '../support/api.ts';
import { cli } from '../support/processes.ts';
import { useService } from '../support/service.ts';
import { loadItems } from './stored.ts';
import fixture from './version-2-mid-period.json' with { type: 'json' };

const service = useService({ config: fixture.config, now: fixture.now });
beforeAll(() => loadItems(service, fixture));

const send = async (id, method, path, body, status) =>
  ok(await service.account(id).call(method, path, { body }), status);
const take = (id, plan, body) => send(id, 'PUT', `/plans/${plan}`, body);
const invoiceOf = async (id, number) => (await service.account(id).list('invoices'))[number - 1];
const totalsOf = async (id) => (await service.account(id).rows('invoices', 'total')).flat().map(Number);
const balanceOf = async (id) =>
  Object.values(await send(id, 'GET', '/balance'))
    .slice(1)
    .map(Number);
const limitOf = async (id, type) => (await service.account(id).access(type)).limit;
const voidInvoice = async (id, number) =>
  send(id, 'PUT', `/invoices/${(await invoiceOf(id, number)).id}`, { state: 'void' }, 204);
const refund = async (id, number) => send(id, 'POST', `/invoices/${(await invoiceOf(id, number)).id}/refunds`, {}, 201);

it('shows what was paid and is owed, before anything is written', async () => {
  expect(await balanceOf('undone')).toEqual([900, 0, 8077.81, 8077.81]);
  expect(await invoiceOf('undone', 1)).toMatchObject({ amountPaid: '900.00', amountRefunded: '0.00' });
});

it("follows today's rules for a void or refund of an earlier invoice", async () => {
  await voidInvoice('ended', 1);
  await voidInvoice('undone', 2);
  // The bill of its end was still waiting.
  await refund('late', 1);
  await refund('pack', 1);
  expect(await Promise.all(['ended', 'undone', 'late'].map(balanceOf))).toEqual([
    [0, 0, 0, 0],
    [900, 0, 0, 0],
    [900, 900, 0, 0],
  ]);
  expect(await limitOf('pack', 'calls')).toBe(0);
});

it('recalls what a voided upgrade had replaced, and lets no add-on that is ending be filled', async () => {
  await service.settle();
  await take('forgiven', 'year', { when: 'now' });
  await service.settle();
  expect([await totalsOf('forgiven'), await limitOf('shrinking', 'seats')]).toEqual([[900, 8077.81], 5]);
});

it('bills nothing again, and has the audit name the credit that a void left', async () => {
  const audit = () => cli(['audit', '--url', service.url]);
  const writes = await service.callsDuring(async () =>
    expect(await audit()).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /^wronged: invoice 2 credits 897.53 USD .* voided invoice 1 .*\nAccounts read: 14. With findings: 1.\n$/,
      ),
    }),
  );
  expect(writes.filter(({ action }) => !/^(GetItem|BatchGetItem|Query)$/.test(action))).toEqual([]);
  await send('wronged', 'POST', '/invoices', { amount: 897.53, description: 'Credit from a voided invoice' }, 201);
  expect([(await audit()).code, await balanceOf('wronged')]).toEqual([0, [0, 0, 0, 0]]);
});

it('goes on to the right invoices with whatever waited', async () => {
  for (const id of ['falling', 'promised', 'leaving']) await take(id, 'team', { quantity: 6 });
  await take('fewer', 'team', { price: 10 });
  // April's own 3,000 go back first, and then 2,000 of March's at their price.
  await send('floor', 'POST', '/usage', { entitlementType: 'calls', refund: 5000 });
  expect(await limitOf('risen', 'calls')).toBe(600);
  await service.advance(15 * DAY);

  const expected = {
    falling: [60, 6, 36],
    fewer: [60, -5, 20],
    promised: [60, 6, 36],
    leaving: [60, 6],
    shrinking: [60, 20, 60],
    trying: [90],
    risen: [30, 30, 90],
    floor: [150, 80],
  };
  const totals = await Promise.all(Object.keys(expected).map(async (id) => [id, await totalsOf(id)]));
  expect(Object.fromEntries(totals)).toEqual(expected);
  expect([(await invoiceOf('trying', 1)).issuedTimestamp, await limitOf('risen', 'calls')]).toEqual([
    '2040-05-01T00:00:00.000Z',
    1100,
  ]);
});
