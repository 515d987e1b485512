import { describe, expect, it } from 'vitest';
import { GrantbookClient } from '../../shared/client/index.ts';
import { DAY, HOUR } from '../../shared/domain/basics/time.ts';
import { ok, problemOf, SUBSCRIPTION, withKey } from '../support/api.ts';
import { PROFILES } from '../support/catalogue.ts';
import { directoryOn } from '../support/directory.ts';
import { dashboard, newBuyer, PROFILE, RETURN, service, stripe, tell, useStripe } from '../support/stripe-shop.ts';

useStripe({ pastDueDays: 5 });

const UNPAID = ['payment-required'];
const count = async (buyer, name) => (await buyer.events(name)).length;

/** Its first invoice was paid, and its second, for an add-on, has just been declined. */
async function pastDueBuyer(card = 'declines') {
  const buyer = await newBuyer().checkOut({ plan: 'solo' });
  stripe.setCard(buyer.customer(), card);
  ok(await buyer.buy('boost'));
  await service.settle();
  return buyer;
}

describe('with no saved method', () => {
  it('a customer cannot take a priced plan on any route, but may look, and take a free one', async () => {
    const buyer = newBuyer();
    const paid = { ...SUBSCRIPTION, terms: 'paid', ...PROFILES };
    expect(problemOf(await buyer.buy('metered'))).toEqual(UNPAID);
    expect(problemOf(await buyer.buy('private'))).toEqual([11]);
    expect(problemOf(await buyer.asOwner('POST', '/subscriptions', paid))).toEqual(UNPAID);
    expect(ok(await buyer.buy('solo?preview=true')).lines).toHaveLength(1);
    const { subscriptionID } = ok(await buyer.buy('trial'));
    expect(problemOf(await buyer.asOwner('PUT', `/subscriptions/${subscriptionID}`, paid))).toEqual(UNPAID);
    expect(problemOf(await buyer.buy('solo', { when: 'period-end' }))).toEqual(UNPAID);
    ok(await buyer.buy('hobby'));
  });

  it("a customer on the vendor's plan may repeat it and leave, and no more", async () => {
    const buyer = newBuyer();
    const { subscriptionID } = ok(await buyer.call('PUT', '/plans/team'));
    ok(await buyer.buy('team'));
    for (const change of [['team', { quantity: 2 }], ['boost'], ['solo']])
      expect(problemOf(await buyer.buy(...change))).toEqual(UNPAID);
    ok(await buyer.buy('hobby'));
    ok(await buyer.asOwner('DELETE', '/plans/team'), 204);
    expect(problemOf(await buyer.buy('team'))).toEqual(UNPAID);
    ok(await buyer.asOwner('PUT', `/subscriptions/${subscriptionID}`, { ...SUBSCRIPTION, status: 'inactive' }), 204);
    expect(problemOf(await buyer.buy('team'))).toEqual(UNPAID);
  });
});

describe('checkout', () => {
  it.each([
    [{ plan: 'private' }, [11]],
    [{ plan: 'nothing' }, [1]],
    [{ plan: 'boost' }, [10]],
    [{ plan: 'solo', quantity: 2 }, [9, 'quantity']],
    [{ quantity: 2 }, [9, 'quantity']],
    ...['http://example.com', 'javascript:alert(1)', '/billing', 'https://a:b@example.com', 'https://a.example/\n'].map(
      (returnUrl) => [{ returnUrl }, [8, 'returnUrl']],
    ),
  ])('refuses %j before it asks Stripe', async (fields, problem) => {
    const buyer = newBuyer();
    expect(problemOf(await buyer.asOwner('POST', '/checkout', { ...RETURN, ...fields }))).toEqual(problem);
    expect(buyer.customers()).toEqual([]);
  });

  it('gives the same page for the same key', async () => {
    const buyer = newBuyer();
    const begin = () =>
      buyer.call('POST', '/checkout', { body: { returnUrl: 'http://localhost:3000' }, ...withKey('a') });
    expect(ok(await begin())).toEqual(ok(await begin()));
  });

  it('takes its plan as the customer who began it', async () => {
    const buyer = await newBuyer().checkOut({ plan: 'team', quantity: 2 });
    expect([await buyer.plans(), buyer.atStripe()]).toEqual([['team active'], ['12000 paid ×1']]);
    expect(await buyer.events('subscription.created')).toMatchObject([{ class: 'user' }]);
  });

  it('only saves the method if the plans have changed since it began', async () => {
    const buyer = newBuyer();
    const url = await buyer.begin({ plan: 'team' });
    ok(await buyer.buy('hobby'));
    stripe.completeCheckout(url);
    await tell();
    expect(await buyer.plans()).toEqual(['hobby active']);
    ok(await buyer.buy('solo'));
  });

  it('ends a trial to resume time that was paid for', async () => {
    const buyer = await newBuyer().checkOut({ plan: 'solo' });
    const [{ subscriptionID: id }] = await buyer.list('plans');
    await buyer.modify({ id }, { status: 'inactive' }, await buyer.as('owner'));
    ok(await buyer.buy('trial'));
    await buyer.checkOut({ plan: 'solo' });
    expect([await buyer.list('plans'), buyer.atStripe()]).toMatchObject([[{ subscriptionID: id }], ['3000 paid ×1']]);
  });
});

it('follows the profile, and what is done in the portal even with no event', async () => {
  const buyer = newBuyer();
  ok(await buyer.call('PUT', '/profile', { body: PROFILE }), 204);
  ok(await buyer.asOwner('POST', '/billing-portal', RETURN));
  expect(buyer.customers()).toMatchObject([PROFILE]);
  ok(await buyer.call('PUT', '/profile', { body: { name: 'Other' } }), 204);
  await service.settle();
  expect(buyer.customers()).toMatchObject([{ name: 'Other', email: null }]);

  stripe.switchCard(buyer.customer(), 'succeeds');
  await service.advance(HOUR);
  ok(await buyer.buy('metered'));
  stripe.removeCards(buyer.customer());
  await tell();
  expect(problemOf(await buyer.buy('boost'))).toEqual(UNPAID);
});

it('sends carried credit as a line, nothing when nothing is due, and lets Stripe carry a tiny amount', async () => {
  const buyer = await newBuyer().checkOut();
  for (const amount of [-4, 10, 0.3, 5]) await buyer.bill(amount);
  await service.settle();
  expect(buyer.theirs()[0].lines.map(({ amount }) => amount)).toEqual([1000, -400]);
  expect(buyer.atStripe()).toEqual(['600 paid ×1', '30 paid ×0', '500 paid ×1']);
  expect(await buyer.states()).toEqual(['paid', 'paid', 'paid', 'paid']);
});

describe('a failed payment', () => {
  it('is past due until a new card pays it, and then the checkout takes its plan', async () => {
    const buyer = await pastDueBuyer('needs-authentication');
    expect(await buyer.plans()).toEqual(['solo past-due', 'boost past-due']);
    expect(problemOf(await buyer.buy('team'))).toEqual(UNPAID);
    await buyer.checkOut({ plan: 'team' }, 'declines');
    expect([await buyer.plans(), await count(buyer, 'invoice.payment.failed')]).toEqual([
      ['solo past-due', 'boost past-due'],
      2,
    ]);
    await buyer.checkOut({ plan: 'team' });
    expect([await buyer.plans(), await buyer.states()]).toEqual([
      ['team active', 'boost active'],
      ['paid', 'paid', 'paid'],
    ]);
  });

  it('ends with a void on either side, but not with a write-off', async () => {
    const [ours, theirs] = [await pastDueBuyer(), await pastDueBuyer()];
    const { ids, summary } = directoryOn(service);
    const { pastDue } = await summary();
    expect(await ids({ status: 'past-due' })).toEqual(expect.arrayContaining([ours.id, theirs.id]));
    ok(await ours.mark((await ours.list('invoices'))[1], 'void'), 204);
    expect(await ours.plans()).toContain('solo active');
    await service.settle();
    expect((await summary()).pastDue).toBe(pastDue - 1);
    await dashboard().invoices.markUncollectible(theirs.theirs()[1].id);
    await tell();
    expect(await theirs.plans()).toContain('solo past-due');
    await dashboard().invoices.voidInvoice(theirs.theirs()[1].id);
    await tell();
    expect([await theirs.states(), await theirs.plans()]).toEqual([
      ['paid', 'void'],
      ['solo active', 'boost active'],
    ]);
  });

  it('is tried again unless that is hopeless, and takes back its add-on, which paying does not bring back', async () => {
    const [mended, stolen] = [await pastDueBuyer(), await pastDueBuyer('stolen')];
    stripe.setCard(mended.customer(), 'succeeds');
    await service.advance(5 * DAY - 1);
    expect([await mended.states(), await stolen.plans()]).toEqual([
      ['paid', 'paid'],
      ['solo past-due', 'boost past-due'],
    ]);
    await service.advance(1);
    expect(await stolen.plans()).toEqual(['solo past-due']);
    const { id } = stolen.theirs()[1];
    expect(stripe.calls.filter((call) => call.name === 'invoices.pay' && call.id === id)).toHaveLength(1);

    expect(problemOf(await stolen.buy('boost'))).toEqual(UNPAID);
    await stolen.checkOut();
    expect([await stolen.plans(), await stolen.states(), await count(stolen, 'invoice.overdue')]).toEqual([
      ['solo active'],
      ['paid', 'paid', 'paid'],
      1,
    ]);
  });

  it("of a subscription's first invoice with something due gets one day", async () => {
    const buyer = await newBuyer().checkOut({}, 'declines');
    await buyer.bill(-30);
    ok(await buyer.buy('solo'));
    ok(await buyer.buy('boost'));
    await service.settle();
    await service.advance(DAY - 1);
    expect(await buyer.plans()).toContain('solo past-due');
    await service.advance(1);
    // The add-on's day is too small to collect.
    expect(await buyer.plans()).toEqual(['solo active']);
  });

  it('ends no plan while Stripe cannot be read, or while a debit is under way', async () => {
    const [unread, debited] = [await pastDueBuyer('stolen'), await pastDueBuyer()];
    stripe.switchCard(debited.customer(), 'processing');
    await tell();
    stripe.payByLink(unread.theirs()[1].id);
    stripe.events.take();
    stripe.setFault(({ name }) => (name.startsWith('invoices.') ? 503 : undefined));
    await service.advance(6 * DAY);
    stripe.setFault();
    await service.advance(HOUR);
    expect([(await unread.plans())[0], (await debited.plans())[0]]).toEqual(['solo active', 'solo past-due']);
    stripe.settleDebit(debited.theirs()[1].id);
    await tell();
    expect(await debited.plans()).toContain('solo active');
  });
});

it('leaves an overdue account that only pays by link to the vendor, but not one that has removed its card', async () => {
  const [byLink, removed, lateCard] = [newBuyer(), await newBuyer().checkOut(), newBuyer()];
  stripe.removeCards(removed.customer());
  for (const buyer of [byLink, removed, lateCard]) ok(await buyer.call('PUT', '/plans/solo'));
  await service.settle();
  await lateCard.checkOut();
  expect(lateCard.atStripe()).toEqual(['3000 open ×0']);
  await service.advance(5 * DAY - 1);
  expect([await count(byLink, 'invoice.overdue'), await removed.plans()]).toEqual([0, ['free active']]);
  await service.advance(1);
  await service.advance(DAY);
  expect([await count(byLink, 'invoice.overdue'), await byLink.plans()]).toEqual([1, ['solo active']]);
  expect([lateCard.atStripe(), await lateCard.plans()]).toEqual([['3000 paid ×1'], ['solo active']]);
});

describe('the webhook', () => {
  const event = { type: 'invoice.paid', data: { object: { id: 'in_1', customer: 'cus_other', note: 'Zoë 東京' } } };
  const post = ({ body, headers }) =>
    service.call('POST', '/webhooks/stripe', { token: undefined, raw: body, headers });
  const signed = (age = 0, what = event) => stripe.events.sign(what, Math.floor(service.now() / 1000) - age);

  it('takes events that are not ours, and writes nothing', async () => {
    const calls = await service.callsDuring(async () => {
      for (const other of [event, { type: 'charge.succeeded' }, { type: 'invoice.paid', data: null }, null])
        ok(await post(signed(300, other)));
    });
    expect(calls.map(({ action }) => action)).toEqual(['GetItem']);
  });

  it('takes any of several signatures, also through the client', async () => {
    const { body, headers } = signed();
    const signature = headers['Stripe-Signature'].replace(',', `,v1=${'0'.repeat(64)},v0=1,`);
    const client = new GrantbookClient({ baseUrl: service.url, token: service.vendor });
    await expect(client.receiveStripeEvent(body, signature)).resolves.toBeUndefined();
  });

  it('refuses a signature that is old, missing, malformed or of another body', async () => {
    const { body, headers } = signed();
    const malformed = ['', 't=1,v1=zz', 'v1=', headers['Stripe-Signature'].replace('v1', 'v0')];
    for (const request of [
      signed(301),
      { body },
      { body: JSON.stringify(event), headers },
      ...malformed.map((signature) => ({ body, headers: { 'Stripe-Signature': signature } })),
    ])
      expect(problemOf(await post(request))).toEqual([12, 'Stripe-Signature']);
  });
});
