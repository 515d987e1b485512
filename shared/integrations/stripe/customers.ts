// The calls about a customer and its payment method. They know nothing of the table.
import type Stripe from 'stripe';
import type { Profile } from '../../domain/accounts/profile.ts';
import { SECOND } from '../../domain/basics/time.ts';
import type { SavedMethod } from '../../domain/payments/method.ts';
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

function savedMethod({ id, type, card }: Stripe.PaymentMethod): SavedMethod {
  const mark = card ? `${id} ${card.last4} ${card.exp_year}-${card.exp_month}` : id;
  return { id, type, mark, country: card?.country ?? undefined };
}

/** With its default payment method. Undefined if it has been deleted. */
export async function readCustomer(stripe: Stripe, customer: string): Promise<{ method?: SavedMethod } | undefined> {
  const read = await stripe.customers.retrieve(customer, { expand: ['invoice_settings.default_payment_method'] });
  if (read.deleted) return undefined;
  const method = read.invoice_settings.default_payment_method;
  return { method: method && typeof method === 'object' ? savedMethod(method) : undefined };
}

/** The latest first. */
export async function savedMethods(stripe: Stripe, customer: string): Promise<SavedMethod[]> {
  return (await stripe.customers.listPaymentMethods(customer, { limit: 100 })).data.map(savedMethod);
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

/** iDEAL and Bancontact are for one use, and leave a SEPA debit to be charged in their place. */
function generatedDebit(attempt: Stripe.SetupIntent['latest_attempt']): string | undefined {
  const details = typeof attempt === 'object' ? attempt?.payment_method_details : undefined;
  return idOf((details?.ideal ?? details?.bancontact ?? details?.sofort)?.generated_sepa_debit);
}

/** The method that a checkout saved. A bank account may take days to be verified. */
export async function readSetup(stripe: Stripe, intent: string): Promise<{ method?: string; isPending: boolean }> {
  const read = await stripe.setupIntents.retrieve(intent, { expand: ['latest_attempt'] });
  const { status, payment_method, latest_attempt } = read;
  return {
    method: status === 'succeeded' ? (generatedDebit(latest_attempt) ?? idOf(payment_method)) : undefined,
    isPending: status === 'processing' || status === 'requires_action',
  };
}

export async function createPortal(stripe: Stripe, customer: string, returnUrl: string): Promise<string> {
  return (await stripe.billingPortal.sessions.create({ customer, return_url: returnUrl }, freshKey())).url;
}
