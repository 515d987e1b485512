import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { ApiError } from './api-error.ts';
import { hasValues, isWithin, pageOf, paging, range } from './lists.ts';
import type { Customer, PaymentMethod } from './objects.ts';
import { behaviourOf, type Outcome } from './outcomes.ts';
import { id, metadata, nothing, optionals, route, text, withMetadata } from './params.ts';
import type { Store } from './store.ts';

/** Stripe's test methods. Attaching one makes a new method with an id of its own. */
const TEST_METHODS = new Map<string, Outcome>([
  ['pm_card_visa', 'succeeds'],
  ['pm_card_mastercard', 'succeeds'],
  ['pm_card_chargeCustomerFail', 'declines'],
  ['pm_card_authenticationRequired', 'needs-authentication'],
]);

const NO_ADDRESS = { city: null, country: null, line1: null, line2: null, postal_code: null, state: null };

export function saveMethod(store: Store, customer: string, outcome: Outcome): PaymentMethod {
  const { type = 'card', country = 'US' } = behaviourOf(outcome);
  const method = store.add<PaymentMethod>({
    ...store.fresh('pm'),
    object: 'payment_method',
    type,
    card: type === 'card' ? { country, exp_month: 12, exp_year: 2099, last4: '4242' } : undefined,
    customer: store.customer(customer, 'customer').id,
    _standIn: { outcome },
  });
  store.announce('payment_method.attached', method);
  return method;
}

/** The bank has replaced the card, and the method keeps its id. */
export function renewCard(store: Store, method: PaymentMethod): void {
  method._standIn.outcome = 'succeeds';
  if (method.card) method.card.exp_year += 1;
  store.announce('payment_method.automatically_updated', method);
}

export function methodOf(store: Store, customer: string, id: string, param: string): PaymentMethod {
  const method = store.get('payment_method', id, param);
  if (method.customer !== customer) throw new ApiError(400, `${id} is not attached to ${customer}`, { param });
  return method;
}

export function detachMethod(store: Store, id: string): PaymentMethod {
  const method = store.get('payment_method', id);
  if (!method.customer) throw new ApiError(400, `${id} is not attached to a customer`);
  const customer = store.get('customer', method.customer);
  method.customer = null;
  store.announce('payment_method.detached', method, { customer: customer.id });
  if (customer.invoice_settings.default_payment_method === id)
    updateCustomer(store, { invoice_settings: { default_payment_method: '' } }, customer.id);
  return method;
}

const details = optionals({
  name: text(256),
  email: text(512),
  description: text(),
  metadata,
  address: optionals({
    city: text(),
    country: text(2),
    line1: text(),
    line2: text(),
    postal_code: text(),
    state: text(),
  }),
  invoice_settings: optionals({ default_payment_method: text() }),
}) satisfies z.ZodMiniType<Stripe.CustomerCreateParams & Stripe.CustomerUpdateParams>;

type Details = z.output<typeof details>;

function applyDetails(store: Store, customer: Customer, params: Details): Customer {
  if (params.email && !/^[^\s@]+@[^\s@]+\.[^\s@]+$/.test(params.email))
    throw new ApiError(400, `Invalid email address: ${params.email}`, { code: 'email_invalid', param: 'email' });
  const method = params.invoice_settings?.default_payment_method;
  if (method) methodOf(store, customer.id, method, 'invoice_settings[default_payment_method]');

  if (method !== undefined) customer.invoice_settings.default_payment_method = method || null;
  for (const name of ['name', 'email', 'description'] as const)
    if (params[name] !== undefined) customer[name] = params[name] || null;
  if (params.address) customer.address = { ...NO_ADDRESS, ...params.address };
  customer.metadata = withMetadata(customer.metadata, params.metadata);
  return customer;
}

export function updateCustomer(store: Store, params: Details, id: string): Customer {
  const customer = store.customer(id);
  const before = JSON.stringify(customer);
  if (JSON.stringify(applyDetails(store, customer, params)) !== before) store.announce('customer.updated', customer);
  return customer;
}

function createCustomer(store: Store, params: Details): Customer {
  const blank: Customer = {
    ...store.fresh('cus'),
    object: 'customer',
    name: null,
    email: null,
    description: null,
    address: null,
    metadata: {},
    invoice_settings: { default_payment_method: null },
    _standIn: { owed: {} },
  };
  const customer = store.add(applyDetails(store, blank, params));
  store.announce('customer.created', customer);
  return customer;
}

const customerQuery = optionals({
  ...paging,
  created: range,
  email: text(512),
}) satisfies z.ZodMiniType<Stripe.CustomerListParams>;

function attachMethod(store: Store, { customer }: Stripe.PaymentMethodAttachParams, id: string): PaymentMethod {
  const outcome = TEST_METHODS.get(id);
  if (outcome) return saveMethod(store, customer ?? '', outcome);
  // The other declining cards fail as soon as they are saved.
  if (/^pm_card_(visa_)?chargeDeclined/.test(id))
    throw new ApiError(402, 'The card was declined', { code: 'card_declined', decline_code: 'generic_decline' });
  return methodOf(store, customer ?? '', id, 'payment_method');
}

export const CUSTOMER_ROUTES = [
  route('customers.create', 'POST /customers', details, createCustomer),
  route('customers.update', 'POST /customers/:id', details, updateCustomer),
  route('customers.retrieve', 'GET /customers/:id', nothing, (store, _, id) => store.get('customer', id)),
  route('customers.list', 'GET /customers', customerQuery, (store, { created, email, ...page }) =>
    pageOf(
      store.all('customer').reverse(),
      page,
      (customer) =>
        !customer._standIn.isDeleted && isWithin(customer.created, created) && hasValues(customer, { email }),
    ),
  ),
  route('customers.del', 'DELETE /customers/:id', nothing, (store, _, id) => {
    const customer = store.customer(id);
    store.announce('customer.deleted', customer);
    for (const method of store.all('payment_method')) if (method.customer === id) method.customer = null;
    customer._standIn.isDeleted = true;
    return customer;
  }),
  route('paymentMethods.attach', 'POST /payment_methods/:id/attach', z.strictObject({ customer: id }), attachMethod),
  route('paymentMethods.detach', 'POST /payment_methods/:id/detach', nothing, (store, _, id) =>
    detachMethod(store, id),
  ),
  route('paymentMethods.retrieve', 'GET /payment_methods/:id', nothing, (store, _, id) =>
    store.get('payment_method', id),
  ),
  route('customers.listPaymentMethods', 'GET /customers/:id/payment_methods', optionals(paging), (store, page, id) =>
    pageOf(store.all('payment_method').reverse(), page, ({ customer }) => customer === store.customer(id).id),
  ),
];
