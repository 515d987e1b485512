// The calls about a customer and its payment method. They know nothing of the table.
import type Stripe from 'stripe';
import type { Profile } from '../../domain/accounts/profile.ts';
import { SECOND } from '../../domain/basics/time.ts';
import { freshKey, idOf } from './client.ts';

/** `claim` tells this customer from any that another deployment has for an account of the same name. */
export interface CustomerIdentity {
  account: string;
  claim: string;
}

/** Has nothing that may change between attempts, since a key must always come with the same request. */
export async function createCustomer(
  stripe: Stripe,
  { account, claim }: CustomerIdentity,
  idempotencyKey = claim,
): Promise<string> {
  const metadata = { grantbook_account: account, grantbook_claim: claim };
  return (await stripe.customers.create({ metadata }, { idempotencyKey })).id;
}

/** Lists are current, where Stripe's search lags. */
export async function findCustomer(stripe: Stripe, claim: string, since: number): Promise<string | undefined> {
  for await (const { id, metadata } of stripe.customers.list({
    created: { gte: Math.floor(since / SECOND) },
    limit: 100,
  }))
    if (metadata.grantbook_claim === claim) return id;
  return undefined;
}

/** The customer's default payment method. */
export async function readMethod(stripe: Stripe, customer: string): Promise<string | undefined> {
  const read = await stripe.customers.retrieve(customer);
  return read.deleted ? undefined : idOf(read.invoice_settings.default_payment_method);
}

export async function setMethod(stripe: Stripe, customer: string, method: string): Promise<void> {
  await stripe.customers.update(customer, { invoice_settings: { default_payment_method: method } }, freshKey());
}

/** An empty text removes a member, and one that is left out stays. */
export async function setContact(stripe: Stripe, customer: string, { name, email }: Profile): Promise<void> {
  await stripe.customers.update(customer, { name, email }, freshKey());
}

export interface CheckoutRequest {
  customer: string;
  currency: string;
  returnUrl: string;
  automaticTax: boolean;
}

/** In setup mode, since a checkout that took a payment could race the charging of the same invoice. */
export async function createCheckout(stripe: Stripe, request: CheckoutRequest): Promise<{ id: string; url: string }> {
  const { customer, currency, returnUrl, automaticTax } = request;
  const { id, url } = await stripe.checkout.sessions.create(
    {
      mode: 'setup',
      customer,
      currency: currency.toLowerCase(),
      success_url: returnUrl,
      cancel_url: returnUrl,
      // Where it is on, as on many newer accounts, Stripe refuses setup mode.
      managed_payments: { enabled: false },
      ...(automaticTax && {
        billing_address_collection: 'required',
        tax_id_collection: { enabled: true },
        customer_update: { address: 'auto', name: 'auto' },
      }),
    },
    freshKey(),
  );
  if (!url) throw new Error('Stripe made a checkout that has no page');
  return { id, url };
}

/** The setup intent of each of the customer's latest finished checkouts, by the checkout's id. */
export async function finishedCheckouts(stripe: Stripe, customer: string): Promise<Map<string, string | undefined>> {
  const { data } = await stripe.checkout.sessions.list({ customer, status: 'complete', limit: 100 });
  return new Map(data.map(({ id, setup_intent }) => [id, idOf(setup_intent)]));
}

/** The method that a checkout saved. A bank account may take days to be verified. */
export async function readSetup(stripe: Stripe, intent: string): Promise<{ method?: string; isPending: boolean }> {
  const { status, payment_method } = await stripe.setupIntents.retrieve(intent);
  return {
    method: status === 'succeeded' ? idOf(payment_method) : undefined,
    isPending: status === 'processing' || status === 'requires_action',
  };
}

export async function createPortal(stripe: Stripe, customer: string, returnUrl: string): Promise<string> {
  return (await stripe.billingPortal.sessions.create({ customer, return_url: returnUrl }, freshKey())).url;
}
