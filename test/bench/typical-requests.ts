// One successful request for each operation. They are written as `[method, url, body, headers]`, and run in order.
import { randomUUID } from 'node:crypto';
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok, SUBSCRIPTION } from '../support/api.ts';
import { LICENSE, licenseBody } from '../support/licenses.ts';
import { BILLED_PLANS, GRANT, ONE_CALL, ONE_OFF, PRICE_LIST, pathOf, payingAccount } from './price-list.ts';

const within = (account, requests) =>
  requests.map(([method, path, body]) => [method, `${pathOf(account)}/${path}`, body]);

const reads = (...paths) => paths.map((path) => ['GET', path]);

async function subscriptionRequests({ service, aws }) {
  const account = service.account();
  const [sub, doomed] = [await account.create({ terms: 'paid' }), await account.create()];
  const newLicense = () => licenseBody(service.now(), { entitlements: { apps: 5 } });
  const license = ok(await account.addLicense(newLicense()), 201);
  ok(await account.use('namespaces', 3));
  await service.advance(DAY);
  const firstOf = async (collection, filter = "version in '1'") =>
    `${collection}/${(await account.list(collection, { filter }))[0].id}`;
  const record = { subscriptionId: `record-${account.id}`, cloudProvider: 'gcp' };
  return [
    ...within(account, [
      ...reads('subscriptions', `subscriptions/${sub.id}`, 'licenses', `licenses/${license.id}`),
      ...reads('entitlements', await firstOf('entitlements', "entitlementValue eq '-1'")),
      ...reads('events', await firstOf('events'), 'charges'),
      ['POST', 'subscriptions', { ...SUBSCRIPTION, terms: 'trial' }],
      ['PUT', `subscriptions/${sub.id}`, { ...SUBSCRIPTION, namespaceLimit: 50 }],
      ['DELETE', `subscriptions/${doomed.id}`],
      ['POST', 'licenses', newLicense()],
      ['PUT', `licenses/${license.id}`, { ...LICENSE, allocation: sub.id }],
      ['DELETE', `licenses/${license.id}`],
      ['PUT', await firstOf('charges'), { state: 'sent' }],
      ['POST', 'marketplace/aws', { registrationToken: aws.sell().agreement }],
    ]),
    ['GET', '/core/v1/charges?limit=50'],
    ['PUT', '/license/subscriptions/subscription', record],
    ['GET', `/license/subscriptions/subscription?subscriptionId=${record.subscriptionId}`],
  ];
}

async function planRequests({ service }) {
  const account = await payingAccount(service);
  const invoice = `invoices/${(await account.list('invoices'))[0].id}`;
  const context = { targetingKey: account.id };
  return [
    ...reads('/core/v1/plans', '/core/v1/invoices?limit=50', '/core/v1/accounts?limit=50', '/core/v1/summary'),
    ['POST', '/ofrep/v1/evaluate/flags/api-calls', { context }],
    ['POST', '/ofrep/v1/evaluate/flags', { context }],
    ['POST', '/core/v1/usage', { records: [{ accountID: account.id, ...ONE_CALL }] }],
    ...within(service.account(), [['PUT', 'plans/pro', {}]]),
    ...within(account, [
      ...reads('access', 'access/api-calls', 'usage?entitlementType=api-calls', 'plans', 'grants'),
      ...reads('invoices', 'invoices/upcoming', invoice, 'balance'),
      ['POST', 'usage', ONE_CALL],
      ['PUT', 'profile', { name: 'Example Ltd', email: 'billing@example.com' }],
      ['GET', 'profile'],
      ['PUT', 'budgets/api-calls', { amount: 50 }],
      ['DELETE', 'budgets/api-calls'],
      ['POST', 'grants', GRANT],
      ['DELETE', `grants/${account.grant.id}`],
      ['POST', 'invoices', ONE_OFF],
      ['PUT', invoice, { state: 'paid' }],
      ['POST', `${invoice}/refunds`, { amount: 5 }],
      ['DELETE', 'plans/boost'],
    ]),
  ];
}

async function stripeRequests({ service }, stripe) {
  const account = service.account();
  const page = { returnUrl: 'https://app.example.com/billing' };
  stripe.completeCheckout(ok(await account.call('POST', '/checkout', { body: page })).url);
  const { body, headers } = stripe.events.sign(stripe.events.take().at(-1));
  return [
    ['POST', '/webhooks/stripe', body, headers],
    ...within(account, [
      ['POST', 'checkout', { ...page, plan: 'pro' }],
      ['POST', 'billing-portal', page],
    ]),
  ];
}

/** Each with the service and the processes that it is for. Stripe has its own, since it takes only billed plans. */
export async function typicalRequests({ open, aws, stripe }) {
  const site = await open(PRICE_LIST, aws.environment);
  const { entitlementTypes } = PRICE_LIST;
  const withStripe = { entitlementTypes, plans: BILLED_PLANS, stripe: { baseUrl: stripe.url } };
  const stripeSite = await open(withStripe, stripe.environment);
  const on = (where, requests) =>
    requests.map(([method, url, body, headers = { 'Idempotency-Key': randomUUID() }]) => ({
      ...where,
      method,
      url,
      body,
      headers,
    }));
  return [
    ...on(site, await subscriptionRequests({ ...site, aws })),
    ...on(site, await planRequests(site)),
    ...on(stripeSite, await stripeRequests(stripeSite, stripe)),
  ];
}
