import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { findingsIn } from '../../infra/cli/audit/findings.ts';
import { startStripeStandIn } from '../../infra/local/stripe/stand-in.ts';
import { stripeClient } from '../../shared/integrations/stripe/client.ts';
import { ok } from './api.ts';
import { monthly, yearly } from './buyer.ts';
import { startService } from './service.ts';
import { APRIL, withPlans } from './shop.ts';

export const RETURN = { returnUrl: 'https://app.example.com/billing' };
export const PROFILE = { name: 'Companyname Ltd', email: 'mailbox@example.com' };

/** `paid` is what the published routes start. */
const STRIPE_SHOP = withPlans({
  paid: { interval: 'month', price: 10, entitlements: { seats: 3 } },
  pro: monthly(90, { seats: 10, calls: { included: 5000, price: 0.1 } }),
  year: yearly(900, { seats: { included: 1, price: 5, per: 'month' }, calls: { included: 1000, price: 0.01 } }),
});

export let service;
export let stripe;

/** Starts a stand-in and a service that uses it, on 1 April. Events wait until a test sends them. */
async function openStripeShop(settings = {}, file = {}) {
  stripe = await startStripeStandIn({ now: () => service.now() });
  const config = { ...STRIPE_SHOP, ...file, stripe: { baseUrl: stripe.url, ...settings } };
  service = await startService({ config, environment: stripe.environment, now: APRIL });
  Object.assign(stripe.events, { endpoint: `${service.url}/webhooks/stripe`, hold: true });
  return config;
}

function tidyUp() {
  stripe.setFault();
  stripe.events.take();
  Object.assign(service.proxy, { fault: undefined, calls: [] });
  expect(service.log.join('')).not.toMatch(/sk_test|whsec_|Companyname|mailbox@|stolen_card|lost_card/);
}

async function close() {
  await service.stop();
  await stripe.close();
}

/** One for all of a file's tests. */
export function useStripe(settings) {
  beforeAll(async () => void (await openStripeShop(settings)));
  afterEach(tidyUp);
  afterAll(close);
}

/** One for this test alone, for those that count days. */
export function ownStripeShop(settings, file) {
  onTestFinished(async () => {
    tidyUp();
    await close();
  });
  return openStripeShop(settings, file);
}

export const dashboard = () => stripeClient(stripe.environment.STRIPE_SECRET_KEY, stripe.url);

export const callsTo = (name, id) => stripe.calls.filter((call) => call.name === name && (!id || call.id === id));

export async function tell(events = stripe.events.take()) {
  for (const event of events) expect(await stripe.events.send(event)).toBe(200);
  await service.settle();
}

/** A new account. `asOwner` calls as its customer, and the rest as the vendor. */
export function newBuyer() {
  const account = service.account();
  const customers = () => stripe.customers().filter(({ metadata }) => metadata.grantbook_account === account.id);
  const buyer = {
    ...account,
    customers,
    customer: () => customers()[0].id,
    asOwner: async (method, path, body) => account.call(method, path, { body, ...(await account.as('owner')) }),
    buy: (plan, body) => buyer.asOwner('PUT', `/plans/${plan}`, body),
    begin: async (order) => ok(await buyer.asOwner('POST', '/checkout', { ...RETURN, ...order })).url,
    async checkOut(order, card) {
      stripe.completeCheckout(await buyer.begin(order), card);
      await tell();
      return buyer;
    },
    bill: async (amount) =>
      ok(await account.call('POST', '/invoices', { body: { amount, description: 'Set-up' } }), 201),
    mark: ({ id }, state) => account.call('PUT', `/invoices/${id}`, { body: { state } }),
    states: async () => (await account.rows('invoices', 'state')).flat(),
    plans: async () => (await account.list('plans')).map(({ plan, status }) => `${plan} ${status}`),
    events: async (name) => (await account.list('events')).filter((event) => event.name === name),
    told: async (name) => (await buyer.events(name)).map(({ description }) => description),
    refund: async ({ id }, amount) =>
      ok(await account.call('POST', `/invoices/${id}/refunds`, { body: { amount } }), 201),
    /** Each invoice's total, state and what is or was due. */
    owing: async () => (await account.rows('invoices', 'total,state,amountDue')).map((row) => row.join(' ')),
    /** The balance's members that are not 0, once the audit has found nothing. */
    async books() {
      const balance = ok(await account.call('GET', '/balance'));
      expect(findingsIn({ balance, invoices: await account.list('invoices') })).toEqual([]);
      return Object.fromEntries(
        Object.entries(balance).flatMap(([name, sum]) => (Number(sum) ? [[name, Number(sum)]] : [])),
      );
    },
    money: () => stripe.money(buyer.customer()),
    theirs: () => customers().flatMap(({ id }) => stripe.invoices(id)),
    /** Drafts too, each with how often money moved. */
    atStripe: () => buyer.theirs().map(({ subtotal, status, charges }) => `${subtotal} ${status} ×${charges}`),
  };
  return buyer;
}
