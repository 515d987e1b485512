// Checkout, in setup mode alone, and the billing portal.
import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { DAY, MINUTE, SECOND } from '../../../shared/domain/basics/time.ts';
import { ApiError } from './api-error.ts';
import { saveMethod, updateCustomer } from './customers.ts';
import { hasValues, pageOf, paging } from './lists.ts';
import type { Checkout, PaymentMethod, Portal, SetupAttempt, SetupIntent } from './objects.ts';
import type { Outcome } from './outcomes.ts';
import { currency, flag, id, integer, metadata, nothing, optionals, route, text, url } from './params.ts';
import type { Store } from './store.ts';

const SAMPLE_ADDRESS = { line1: '1 Sample Street', city: 'Seattle', state: 'WA', postal_code: '98101', country: 'US' };

const checkoutParams = z.extend(
  optionals({
    cancel_url: url,
    client_reference_id: text(200),
    expires_at: integer,
    metadata,
    billing_address_collection: z.enum(['auto', 'required']),
    managed_payments: z.strictObject({ enabled: flag }),
    tax_id_collection: z.strictObject({ enabled: flag }),
    customer_update: optionals({ address: z.enum(['auto', 'never']), name: z.enum(['auto', 'never']) }),
  }),
  { mode: z.literal('setup'), customer: id, currency, success_url: url },
) satisfies z.ZodMiniType<Stripe.Checkout.SessionCreateParams>;

function createCheckout(store: Store, params: z.output<typeof checkoutParams>): Checkout {
  const { customer_update, managed_payments, expires_at = store.seconds() + DAY / SECOND, ...given } = params;
  // As on many accounts opened since July 2026.
  if (managed_payments?.enabled !== false)
    throw new ApiError(400, 'Managed Payments is on, and takes no checkout in setup mode', { param: 'mode' });
  if (given.tax_id_collection?.enabled && (customer_update?.name !== 'auto' || customer_update.address !== 'auto'))
    throw new ApiError(400, "Collecting a tax id updates the customer's name and address", {
      param: 'customer_update',
    });
  const lifetime = (expires_at - store.seconds()) * SECOND;
  if (lifetime < 30 * MINUTE || lifetime > DAY)
    throw new ApiError(400, 'A checkout lasts from 30 minutes to 24 hours', { param: 'expires_at' });
  const intent = store.add<SetupIntent>({
    ...store.fresh('seti'),
    object: 'setup_intent',
    customer: store.customer(params.customer, 'customer').id,
    payment_method: null,
    latest_attempt: null,
    status: 'requires_payment_method',
    usage: 'off_session',
  });
  const fresh = store.fresh('cs_test');
  return store.add<Checkout>({
    ...fresh,
    object: 'checkout.session',
    billing_address_collection: null,
    cancel_url: null,
    client_reference_id: null,
    metadata: {},
    ...given,
    expires_at,
    setup_intent: intent.id,
    status: 'open',
    url: `${store.url}/checkout/${fresh.id}`,
    _standIn: { savesAddress: params.billing_address_collection === 'required' && customer_update?.address === 'auto' },
  });
}

function closeCheckout(store: Store, id: string, status: 'complete' | 'expired'): Checkout {
  const checkout = store.get('checkout.session', id);
  if (checkout.status !== 'open') throw new ApiError(400, `This checkout is ${checkout.status}`);
  checkout.status = status;
  checkout.url = null;
  store.get('setup_intent', checkout.setup_intent).status = status === 'complete' ? 'succeeded' : 'canceled';
  if (status === 'expired') store.announce('checkout.session.expired', checkout);
  return checkout;
}

export function expireCheckouts(store: Store): void {
  for (const { id, status, expires_at } of store.all('checkout.session'))
    if (status === 'open' && expires_at <= store.seconds()) closeCheckout(store, id, 'expired');
}

/** iDEAL's own method is for one use. It leaves a SEPA debit behind, which only the attempt names. */
function attemptSetup(store: Store, intent: SetupIntent, outcome: Outcome | 'ideal'): void {
  const saved = saveMethod(store, intent.customer, outcome === 'ideal' ? 'sepa' : outcome);
  const used =
    outcome === 'ideal'
      ? store.add<PaymentMethod>({ ...saved, ...store.fresh('pm'), type: outcome, customer: null })
      : saved;
  const ideal = used === saved ? undefined : { generated_sepa_debit: saved.id };
  intent.payment_method = used.id;
  intent.latest_attempt = store.add<SetupAttempt>({
    ...store.fresh('setatt'),
    object: 'setup_attempt',
    payment_method_details: { type: used.type, ideal },
  }).id;
}

/** As at Stripe, the method is saved but does not become the default. */
export function completeCheckout(store: Store, id: string, outcome: Outcome | 'ideal'): Checkout {
  const checkout = closeCheckout(store, id, 'complete');
  const intent = store.get('setup_intent', checkout.setup_intent);
  attemptSetup(store, intent, outcome);
  if (checkout._standIn.savesAddress) updateCustomer(store, { address: SAMPLE_ADDRESS }, checkout.customer);
  store.announce('setup_intent.succeeded', intent);
  store.announce('checkout.session.completed', checkout);
  return checkout;
}

/** What the portal does with a new method. */
export function switchMethod(store: Store, customer: string, outcome: Outcome): void {
  const { id } = saveMethod(store, customer, outcome);
  updateCustomer(store, { invoice_settings: { default_payment_method: id } }, customer);
}

const checkoutQuery = optionals({
  ...paging,
  customer: id,
  status: z.enum(['open', 'complete', 'expired']),
}) satisfies z.ZodMiniType<Stripe.Checkout.SessionListParams>;

const portalParams = z.strictObject({
  customer: id,
  return_url: z.optional(url),
}) satisfies z.ZodMiniType<Stripe.BillingPortal.SessionCreateParams>;

function createPortal(store: Store, { customer, return_url }: z.output<typeof portalParams>): Portal {
  const fresh = store.fresh('bps');
  return store.add<Portal>({
    ...fresh,
    object: 'billing_portal.session',
    customer: store.customer(customer, 'customer').id,
    return_url: return_url ?? null,
    url: `${store.url}/portal/${fresh.id}`,
  });
}

export const SESSION_ROUTES = [
  route('checkout.sessions.create', 'POST /checkout/sessions', checkoutParams, createCheckout),
  route('checkout.sessions.retrieve', 'GET /checkout/sessions/:id', nothing, (store, _, id) =>
    store.get('checkout.session', id),
  ),
  route('checkout.sessions.list', 'GET /checkout/sessions', checkoutQuery, (store, { customer, status, ...page }) =>
    pageOf(store.all('checkout.session').reverse(), page, (checkout) => hasValues(checkout, { customer, status })),
  ),
  route('checkout.sessions.expire', 'POST /checkout/sessions/:id/expire', nothing, (store, _, id) =>
    closeCheckout(store, id, 'expired'),
  ),
  route('setupIntents.retrieve', 'GET /setup_intents/:id', nothing, (store, _, id) => store.get('setup_intent', id)),
  route('billingPortal.sessions.create', 'POST /billing_portal/sessions', portalParams, createPortal),
];
