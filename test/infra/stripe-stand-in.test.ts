import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { startStripeStandIn } from '../../infra/local/stripe/stand-in.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { stripeClient } from '../../shared/integrations/stripe/client.ts';

let now, standIn, stripe, customer;
beforeEach(async () => {
  now = Date.UTC(2040, 0, 1);
  standIn = await startStripeStandIn({ now: () => now });
  stripe = stripeClient(standIn.environment.STRIPE_SECRET_KEY, standIn.url);
  customer = (await stripe.customers.create()).id;
});
afterEach(() => standIn.close());

async function draft(lines = [{ amount: 1000 }], settings = {}) {
  const { id } = await stripe.invoices.create({ customer, currency: 'usd', ...settings });
  await stripe.invoices.addLines(id, { lines });
  return id;
}
const finalized = async (...args) => stripe.invoices.finalizeInvoice(await draft(...args));
const checkout = (url = 'https://app.example/') =>
  stripe.checkout.sessions.create({
    mode: 'setup',
    customer,
    currency: 'usd',
    success_url: url,
    cancel_url: url,
    managed_payments: { enabled: false },
  });
const refused = (call, error = {}) => expect(call).rejects.toMatchObject({ statusCode: 400, ...error });
const press = (url, action) => fetch(url, { method: 'POST', body: `action=${action}`, redirect: 'manual' });

it('refuses what Stripe does', async () => {
  await refused(stripeClient('sk_test_other', standIn.url).customers.list(), { statusCode: 401 });
  await refused(stripe.invoices.retrieve('in_none'), { statusCode: 404, code: 'resource_missing' });
  await refused(stripe.customers.create({ colour: 'red' }), { code: 'parameter_unknown', param: 'colour' });
  await refused(stripe.customers.retrieve(customer, { expand: ['id'] }), { param: 'expand' });
  await refused(stripe.checkout.sessions.create({ mode: 'setup', customer }), { code: 'parameter_missing' });
  const managed = { mode: 'setup', customer, currency: 'usd', success_url: 'https://app.example/' };
  await refused(stripe.checkout.sessions.create(managed), { message: expect.stringContaining('Managed Payments') });
  await refused(draft([{ amount: 1.5 }]), { code: 'parameter_invalid_integer', param: 'lines[0][amount]' });
  await refused(draft(Array(251).fill({ amount: 1 })), { message: expect.stringContaining('250') });
  await refused(draft(undefined, { collection_method: 'send_invoice', days_until_due: 1 }), {
    message: expect.stringContaining('e-mail'),
  });
  await refused(finalized(undefined, { automatic_tax: { enabled: true } }), { code: 'customer_tax_location_invalid' });
});

it('replays a key for a day, a 500 too, and only for the same request', async () => {
  const create = (name) => stripe.customers.create({ name }, { idempotencyKey: 'key' });
  standIn.setFault(() => 'replay-500');
  await refused(create('a'), { statusCode: 500 });
  standIn.setFault();
  now += DAY - 1;
  await refused(create('a'), { statusCode: 500 });
  await refused(create('b'), { type: 'StripeIdempotencyError' });
  now += 1;
  await create('b');
  expect(standIn.customers().map(({ name }) => name)).toEqual([null, 'a', 'b']);
});

it.each([
  [503, 0],
  ['hang', 0],
  ['apply-and-hang', 1],
  ['lose', 1],
])('gives no answer under the fault %s, and makes %d', async (fault, made) => {
  standIn.setFault(() => fault);
  const call = stripe.invoices.create({ customer }, { idempotencyKey: 'key', timeout: 200 });
  await expect(call).rejects.toMatchObject({ type: fault === 503 ? 'StripeAPIError' : 'StripeConnectionError' });
  await vi.waitFor(() => expect(standIn.invoices()).toHaveLength(made));
});

it('takes an invoice through its states, and charges it once', async () => {
  const { id } = await finalized();
  for (const method of ['finalizeInvoice', 'del', 'sendInvoice', 'pay']) await refused(stripe.invoices[method](id));
  await refused(stripe.invoiceItems.create({ customer, invoice: id, amount: 1 }), { code: 'invoice_not_editable' });
  standIn.switchCard(customer, 'declines');
  await refused(stripe.invoices.pay(id), { statusCode: 402, code: 'card_declined' });
  await stripe.invoices.markUncollectible(id);
  standIn.setCard(customer, 'processing');
  await stripe.invoices.pay(id);
  const { payments } = await stripe.invoices.retrieve(id, { expand: ['payments.data.payment.payment_intent'] });
  expect(payments.data[0].payment.payment_intent.status).toBe('processing');
  await refused(stripe.invoices.voidInvoice(id));
  standIn.settleDebit(id);
  for (const method of ['pay', 'voidInvoice', 'markUncollectible']) await refused(stripe.invoices[method](id));
  expect(standIn.invoices()).toMatchObject([{ status: 'paid', amount_paid: 1000, charges: 1 }]);
});

it('moves an amount that is too small to the next invoice', async () => {
  expect(await finalized([{ amount: 49 }])).toMatchObject({ status: 'paid', amount_paid: 0 });
  expect(await finalized([{ amount: 1 }])).toMatchObject({ status: 'open', subtotal: 1, amount_due: 50 });
});

it('pages lines', async () => {
  const lines = Array.from({ length: 250 }, (_, amount) => ({ amount }));
  const id = await draft(lines);
  expect((await stripe.invoices.retrieve(id)).lines).toMatchObject({ data: lines.slice(0, 10), has_more: true });
  expect(await stripe.invoices.listLineItems(id, { limit: 100 }).autoPagingToArray({ limit: 999 })).toMatchObject(
    lines,
  );
});

it("saves a checkout's card without making it the default, and only for a day", async () => {
  const [first, second] = [await checkout(), await checkout()];
  expect((await press(first.url, 'pay')).headers.get('location')).toBe('https://app.example/');
  expect(await stripe.checkout.sessions.retrieve(first.id, { expand: ['setup_intent', 'customer'] })).toMatchObject({
    status: 'complete',
    setup_intent: { status: 'succeeded', payment_method: expect.stringMatching(/^pm_/) },
    customer: { invoice_settings: { default_payment_method: null } },
  });
  now += DAY;
  for (const { url } of [first, second]) expect((await press(url, 'pay')).status).toBe(400);
  expect((await stripe.checkout.sessions.list({ status: 'expired' })).data).toMatchObject([{ id: second.id }]);
});

it('signs events as the SDK expects, and holds them when asked', async () => {
  const received = [];
  standIn.events.take();
  standIn.events.endpoint = async ({ body, headers }) => {
    const secret = standIn.environment.STRIPE_WEBHOOK_SECRET;
    received.push(stripe.webhooks.constructEvent(body, headers['Stripe-Signature'], secret, 300, undefined, now));
    return 200;
  };
  standIn.switchCard(customer, 'succeeds');
  standIn.events.hold = true;
  standIn.removeCards(customer);
  await standIn.events.delivered();
  expect(received.map(({ type }) => type)).toEqual(['payment_method.attached', 'customer.updated']);
  now += DAY;
  expect(await standIn.events.send(standIn.events.take()[0])).toBe(200);
  expect(received[2].data).toMatchObject({ object: { customer: null }, previous_attributes: { customer } });
});

it("keeps users' text as text on its pages, and takes a payment by link", async () => {
  const markup = '"><b>x</b>';
  await stripe.customers.update(customer, { name: markup });
  const { hosted_invoice_url: link } = await finalized([{ amount: 1250, description: markup }]);
  const portal = await stripe.billingPortal.sessions.create({ customer });
  const pages = [link, portal.url, (await checkout(`https://app.example/${markup}`)).url];
  const texts = await Promise.all(pages.map(async (url) => (await fetch(url)).text()));
  for (const text of texts) expect([text.includes('&#60;b&#62;x'), text.includes('<b>')]).toEqual([true, false]);
  expect(texts[0]).toContain('12.50 USD');

  const statuses = [];
  for (const action of ['other', 'decline', 'pay', 'pay']) statuses.push((await press(link, action)).status);
  expect([statuses, standIn.invoices()[0].charges]).toEqual([[400, 402, 303, 400], 1]);
});
