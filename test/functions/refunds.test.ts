import { expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, times, withKey } from '../support/api.ts';
import { HALF_MONTH, openShop } from '../support/shop.ts';
import { heldUntil, inTurn, writesOf } from '../support/table-proxy.ts';

const mark = async (shop, { id }, state) => ok(await shop.call('PUT', `/invoices/${id}`, { body: { state } }), 204);
const refund = (shop, { id }, body, options) => shop.call('POST', `/invoices/${id}/refunds`, { body, ...options });
const balanceOf = async (shop) => Object.values(ok(await shop.call('GET', '/balance'))).join(' ');

async function paidMonth() {
  const shop = await openShop();
  await shop.buy('solo');
  const [invoice] = await shop.invoices();
  await mark(shop, invoice, 'paid');
  return [shop, invoice];
}

it('refunds once for a key through a lost answer, as an invoice of its own that lowers its own month', async () => {
  const [shop, invoice] = await paidMonth();
  shop.service.passTime(30 * DAY);
  shop.service.proxy.fault = inTurn(writesOf('refundInvoice'), 'lose', 'conflict');
  const [first, again] = await times(2, () =>
    refund(shop, invoice, { amount: '12.50', reason: 'Outage' }, withKey('sorry')),
  );
  const lines = [{ kind: 'refund', description: 'Refund of invoice 1: Outage', amount: '-12.50' }];
  expect(ok(first, 201)).toMatchObject({
    ...ok(again, 201),
    refundOf: invoice.id,
    state: 'paid',
    amountDue: '0.00',
    lines,
  });
  expect(first.headers.location).toBe(`${shop.service.url}/accounts/buyer/core/v1/invoices/${first.body.id}`);
  expect(problemOf(await refund(shop, first.body, { amount: '12.50', reason: 'Outage' }, withKey('sorry')))).toEqual([
    10,
    'Idempotency-Key',
  ]);

  expect((await shop.invoices())[0]).toMatchObject({
    amountPaid: '30.00',
    amountRefunded: '12.50',
    paidTimestamp: '2040-04-01T00:00:00.000Z',
  });
  expect(await balanceOf(shop)).toBe('USD 30.00 12.50 30.00 0.00');
  expect(ok(await shop.service.call('GET', '/core/v1/summary')).months).toEqual([
    { month: '2040-04', invoiced: '30.00', paid: '30.00' },
    { month: '2040-05', invoiced: '17.50', paid: '-12.50' },
  ]);
  expect((await shop.eventNames()).filter((name) => name === 'invoice.refunded')).toHaveLength(1);
});

it('never pays back more than was paid, however many ask at once, and names what is wrong', async () => {
  const [shop, invoice] = await paidMonth();
  const refusals = [
    [{ amount: 0 }, [9, 'amount']],
    [{ amount: 0.001 }, [9, 'amount']],
    [{ amount: -1, reason: '' }, [8, 'amount', 'reason']],
    [{ amount: 30.01 }, [10, 'amount']],
  ];
  for (const [body, problem] of refusals) expect(problemOf(await refund(shop, invoice, body))).toEqual(problem);
  const answers = await times(5, () => refund(shop, invoice, { amount: 12 }));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409, 409]);
  expect(ok(await refund(shop, invoice), 201).total).toBe('-6.00');
  expect([problemOf(await refund(shop, invoice)), await balanceOf(shop)]).toEqual([[10], 'USD 30.00 30.00 0.00 0.00']);
});

it.each([
  ['whose invoice is still to be issued', (_, end) => end()],
  [
    'that commits while the void is deciding',
    (shop, end) => Object.assign(shop.service.proxy, { fault: heldUntil(writesOf('markInvoice'), end) }),
  ],
  [
    'of a subscription that has been deleted',
    async (shop, end, id) => [await end(), await shop.service.settle(), await shop.remove({ id })],
  ],
])('takes back with a void the credit of an end %s', async (_, arrange) => {
  const shop = await openShop();
  const { subscriptionID } = await shop.buy('solo');
  const [invoice] = await shop.invoices();
  shop.service.passTime(HALF_MONTH);
  await arrange(shop, async () => ok(await shop.end('solo?when=now'), 204), subscriptionID);
  await mark(shop, invoice, 'void');
  expect([await balanceOf(shop), await shop.totals()]).toEqual([
    'USD 0.00 0.00 0.00 0.00',
    ['30.00', '-15.00', '15.00'],
  ]);
});

it('finds a return that came to no invoice, when the fee is voided afterwards', async () => {
  const shop = await openShop();
  await shop.cutShort(await shop.buy('solo'));
  shop.service.passTime(HALF_MONTH);
  await shop.buy('solo');
  await mark(shop, (await shop.invoices())[0], 'void');
  expect(await shop.totals()).toEqual(['30.00', '15.00']);
});

it.each([
  ['has units left', 130],
  ['is used up', 150],
])('takes back a grant that %s when all that was paid of its invoice is refunded', async (_, used) => {
  const shop = await openShop();
  ok(await shop.call('POST', '/invoices', { body: { amount: -1, description: 'Goodwill' } }), 201);
  ok(await shop.grant({ entitlementType: 'calls', quantity: 50, price: 8 }), 201);
  ok(await shop.use('calls', used));
  const [, invoice] = await shop.invoices();
  await mark(shop, invoice, 'paid');
  ok(await refund(shop, invoice, { amount: 5 }), 201);
  expect(await shop.limit('calls')).toBe(150);
  ok(await refund(shop, invoice), 201);
  expect([await shop.access('calls'), await shop.list('grants')]).toMatchObject([{ limit: 100, used: 100 }, []]);
});
