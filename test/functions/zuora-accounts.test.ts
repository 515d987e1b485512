import { describe, expect, it } from 'vitest';
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok, times } from '../support/api.ts';
import { BILL_TO, labelled, PROFILES } from '../support/catalogue.ts';
import {
  account,
  deadLetters,
  faultsInTurn,
  hours,
  PAID,
  service,
  start,
  switchTo,
  useZuora,
  zuora,
} from '../support/zuora-service.ts';

useZuora();

const PROFILE = { name: 'Companyname Ltd', email: 'mailbox@example.com' };
const putProfile = async (body) => ok(await account.call('PUT', '/profile', { body }), 204);

async function expectOneAccountForTwo() {
  expect(zuora.applied.map(({ kind, body }) => [kind, Boolean(body.newAccount)])).toEqual([
    ['create', true],
    ['create', false],
  ]);
  expect((await account.rows('subscriptions', 'onboardStatus')).flat()).toEqual(['success', 'success']);
}

describe('onboarding', () => {
  it('creates the account from the payment details, once for all its subscriptions', async () => {
    const subs = await times(3, () => account.create(PAID));
    expect(subs[0].onboardStatus).toBe('in progress');
    await service.settle();
    expect((await account.rows('subscriptions', 'onboardStatus')).flat()).toEqual(['success', 'success', 'success']);
    const [{ newAccount }, ...later] = zuora.applied.map(({ body }) => body);
    expect(newAccount).toMatchObject({
      name: 'Givenname Familyname',
      autoPay: false,
      billToContact: { city: 'Sampleville', country: 'US' },
    });
    expect(later.map(({ existingAccountNumber }) => existingAccountNumber)).toEqual([
      newAccount.accountNumber,
      newAccount.accountNumber,
    ]);
    expect(zuora.tokensGiven).toBe(1);
  });

  it('creates one account even when the first answer is lost and another subscription follows', async () => {
    faultsInTurn('lose');
    await account.create(PAID);
    await service.settle();
    await account.create(PAID);
    await hours(1);
    expect(zuora.applied.map(({ body }) => Boolean(body.newAccount))).toEqual([true, false]);
  });

  it('creates one account even when an order arrives after it was given up, and another has taken its place', async () => {
    const other = await start({}, { tableName: service.tableName });
    const second = other.account(account.id);
    // The first order is held up on its way. Meanwhile a second worker does not find it, and goes on.
    zuora.fault = async () => {
      zuora.fault = undefined;
      other.passTime(DAY);
      const sub = await second.create(PAID);
      other.proxy.fault = ({ input }) => (input.Key?.sk.S === `JOB#zuora#${first.id}` ? 'bug' : undefined);
      await other.settle();
      expect((await second.read(sub)).onboardStatus).toBe('success');
    };
    const first = await account.create(PAID);
    await service.settle();
    await service.advance(2 * DAY);
    await expectOneAccountForTwo();
  });

  it('takes up the account of an order that arrived after it was given up', async () => {
    faultsInTurn('slow');
    const first = await account.create(PAID);
    await service.settle();
    service.passTime(DAY);
    await account.create(PAID);
    service.proxy.fault = ({ input }) => (input.Key?.sk.S === `JOB#zuora#${first.id}` ? 'bug' : undefined);
    zuora.fault = (kind) => {
      if (kind === 'create' && zuora.applied.length === 0) zuora.finishSlow();
    };
    await service.settle();
    service.proxy.fault = undefined;
    await hours(1);
    await expectOneAccountForTwo();
  });

  it("uses the account that the label names and the plan's rate plan, and follows a change of plan", async () => {
    const sub = await account.create({
      terms: 'paid',
      ...labelled({ 'grantbook/zuora-account': 'A-1', 'grantbook/plan': 'gold' }),
    });
    await service.settle();
    await account.modify(sub, labelled({ 'grantbook/plan': '' }));
    await service.settle();
    expect(zuora.applied.map(({ account, body }) => [account, body.subscriptions[0].orderActions[0]])).toMatchObject([
      ['A-1', { createSubscription: { subscribeToRatePlans: [{ productRatePlanId: 'gold-rate-plan' }] } }],
      [
        'A-1',
        {
          changePlan: {
            productRatePlanId: 'gold-rate-plan',
            newProductRatePlan: { productRatePlanId: 'default-rate-plan' },
          },
        },
      ],
    ]);
  });

  it("passes the profile ids on where a gateway is named, and dates by the tenant's zone", async () => {
    switchTo(await start({ paymentGateway: 'Authorize', timeZone: 'America/Los_Angeles' }));
    await service.account().create(PAID);
    await service.settle();
    expect(zuora.applied[0].body).toMatchObject({
      orderDate: '2039-12-31',
      newAccount: {
        autoPay: true,
        paymentMethod: { tokenId: PROFILES.customerProfileID, secondTokenId: PROFILES.paymentProfileID },
      },
    });
  });

  it('fails for good with the reason, takes the entitlements, and tries again on any PUT', async () => {
    faultsInTurn('refuse');
    const owner = await account.as('owner');
    const sub = await account.create(PAID, owner);
    await hours(3);
    expect([
      (await account.read(sub)).onboardStatus,
      await account.list('entitlements'),
      zuora.requests.length,
    ]).toEqual(['failed', [], 1]);
    const [[description]] = await account.rows('events', 'description', {
      filter: "name eq 'subscription.onboarding.failed'",
    });
    expect(description).toMatch(/Invalid contact \[hidden\].*58730020/);

    zuora.fault = undefined;
    await account.modify(sub, {}, owner);
    await service.settle();
    expect([(await account.read(sub)).onboardStatus, (await account.access('namespaces')).allowed]).toEqual([
      'success',
      true,
    ]);
  });

  it('hides from the reason what was cut short, and the profile', async () => {
    faultsInTurn('refuse');
    await putProfile(PROFILE);
    await account.create({
      terms: 'paid',
      paymentAddress: { ...BILL_TO.paymentAddress, addressLocality: 'Sampleville'.repeat(5) },
    });
    await service.settle();
    expect((await account.rows('events', 'description')).flat().at(-1)).toMatch(/contact (.*\[hidden\]){7} \(58730020/);
  });

  it('does not fail one that has moved to a cloud marketplace', async () => {
    faultsInTurn('refuse', 'refuse');
    const sub = await account.create(PAID, await account.as('owner'));
    await service.settle();
    await account.modify(sub, { marketplace: 'azure' });
    await service.settle();
    expect([(await account.read(sub)).onboardStatus, (await account.access('namespaces')).allowed]).toEqual([
      'success',
      true,
    ]);
  });

  it('leaves trials and cloud purchases alone', async () => {
    await account.create();
    expect((await account.create({ ...PAID, marketplace: 'azure' })).onboardStatus).toBe('success');
    ok(await account.use('namespaces', 1));
    await service.advance(2 * DAY);
    expect([zuora.requests, await account.rows('charges', 'state')]).toEqual([[], [['pending']]]);
  });

  it('starts anew after a cancellation that Zuora has, and carries on after one that it has not', async () => {
    const sub = await account.create(PAID);
    await service.settle();
    for (const isSeen of [false, true]) {
      await account.cancel(sub);
      if (isSeen) await service.settle();
      await account.modify(sub, { status: 'active' });
      await service.settle();
      expect((await account.read(sub)).onboardStatus).toBe('success');
    }
    expect(zuora.kinds()).toEqual(['create', 'cancel', 'create']);
  });
});

describe("the profile's e-mail address", () => {
  const addresses = () => [...zuora.accounts.values()].map(({ billToContact }) => billToContact?.workEmail);

  it('goes to a new account, with the payment term', async () => {
    switchTo(await start({ paymentTerm: 'Net 30' }));
    await putProfile(PROFILE);
    await account.create({ terms: 'paid' });
    await service.settle();
    expect(zuora.applied[0].body.newAccount).toMatchObject({
      name: PROFILE.name,
      paymentTerm: 'Net 30',
      invoiceDeliveryPrefsEmail: true,
      billToContact: { workEmail: PROFILE.email },
    });
  });

  it('follows when it is set later, even while the order is in flight, and changes nothing else', async () => {
    const left = { create: ['lose'], contact: [503] };
    zuora.fault = (kind) => left[kind]?.shift();
    await account.create(PAID);
    await service.settle();
    await putProfile(PROFILE);
    await service.settle();
    await hours(3);
    expect([...zuora.accounts.values()]).toMatchObject([
      {
        invoiceDeliveryPrefsEmail: true,
        billToContact: { firstName: 'Givenname', city: 'Sampleville', workEmail: PROFILE.email },
      },
    ]);

    zuora.fault = (kind) => (kind === 'contact' ? 'refuse' : undefined);
    await putProfile({ email: 'mailbox@example.org' });
    await hours(2);
    expect([addresses(), deadLetters()]).toEqual([[PROFILE.email], [expect.stringContaining('51620020')]]);
  });

  it('stays out of an account that the label names, though it was created for another of ours', async () => {
    await service.account().create(PAID);
    await service.settle();
    await account.create({ terms: 'paid', ...labelled({ 'grantbook/zuora-account': zuora.applied[0].account }) });
    await service.settle();
    await putProfile(PROFILE);
    await hours(1);
    expect([zuora.kinds(), addresses()]).toEqual([['create', 'create'], [undefined]]);
  });
});
