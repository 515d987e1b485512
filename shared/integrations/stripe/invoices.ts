// The calls about an invoice. They know nothing of the table.
import type Stripe from 'stripe';
import { freshKey } from './client.ts';
import { codesIn, isRefused, isStripeError } from './failure.ts';
import type { StripeLine } from './lines.ts';

export interface DraftRequest {
  customer: string;
  account: string;
  /** Our invoice's. */
  invoiceId: string;
  currency: string;
  automaticTax: boolean;
  /** For an invoice that is to be e-mailed. Stripe refuses that unless the customer has an address. */
  daysUntilDue?: number;
}

/** Empty and inert: Stripe never finalizes or charges it by itself, so one whose answer was lost does no harm. */
export function createDraft(stripe: Stripe, request: DraftRequest): Promise<Stripe.Invoice> {
  const { customer, account, invoiceId, currency, automaticTax, daysUntilDue } = request;
  return stripe.invoices.create(
    {
      customer,
      currency: currency.toLowerCase(),
      auto_advance: false,
      collection_method: daysUntilDue === undefined ? 'charge_automatically' : 'send_invoice',
      days_until_due: daysUntilDue,
      discounts: '',
      pending_invoice_items_behavior: 'exclude',
      metadata: { grantbook_account: account, grantbook_invoice: invoiceId },
      ...(automaticTax && { automatic_tax: { enabled: true } }),
    },
    freshKey(),
  );
}

/** Those of the customer's latest invoices that were made for one of ours. */
export async function findInvoices(stripe: Stripe, customer: string, invoiceId: string): Promise<Stripe.Invoice[]> {
  const { data } = await stripe.invoices.list({ customer, limit: 100 });
  return data.filter(({ metadata }) => metadata?.grantbook_invoice === invoiceId);
}

export async function openInvoices(stripe: Stripe, customer: string): Promise<Map<string, Stripe.Invoice>> {
  const open = new Map<string, Stripe.Invoice>();
  for await (const invoice of stripe.invoices.list({ customer, status: 'open', limit: 100 }))
    open.set(invoice.id, invoice);
  return open;
}

/** With its payments, for `isPaymentUnderWay`. */
export function readInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.retrieve(id, { expand: ['payments.data.payment.payment_intent'] });
}

function unlessDeleted(error: unknown): undefined {
  if (isStripeError(error) && error.code === 'resource_missing') return undefined;
  throw error;
}

/** The same for one that may have been a draft, which can be deleted. */
export function readIfKept(stripe: Stripe, id: string): Promise<Stripe.Invoice | undefined> {
  return readInvoice(stripe, id).catch(unlessDeleted);
}

/** A bank debit takes days to succeed or fail. */
export function isPaymentUnderWay({ payments }: Stripe.Invoice): boolean {
  return (payments?.data ?? []).some(
    ({ payment: { payment_intent: intent } }) =>
      typeof intent === 'object' && ['processing', 'succeeded'].includes(intent.status),
  );
}

export function addLines(stripe: Stripe, id: string, lines: StripeLine[]): Promise<Stripe.Invoice> {
  return stripe.invoices.addLines(id, { lines }, freshKey());
}

/** A deletion has no idempotency key, so the SDK's resend after a lost answer finds nothing. */
export async function deleteDraft(stripe: Stripe, id: string): Promise<void> {
  await stripe.invoices.del(id).catch(unlessDeleted);
}

/** One below Stripe's smallest charge comes back paid, and Stripe adds its amount to the customer's next. */
export function finalizeInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.finalizeInvoice(id, { auto_advance: false }, freshKey());
}

/** Nothing shows that an invoice was e-mailed, so only the key keeps a retry from sending it twice. */
export function sendInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.sendInvoice(id, {}, { idempotencyKey: `${id}-send` });
}

export interface Decline {
  /** Stripe's code. Never the bank's reason, which a card's thief must not learn. */
  code: string;
  /** Charging the same method again cannot succeed. */
  isFinal: boolean;
}

const NEEDS_CUSTOMER = /authentication|requires_action|action_required|mandate_invalid/;
const METHOD_FAILED = /^payment_method_(?!unactivated|configuration)|^payment_intent_payment_attempt_/;

function declineIn(error: unknown): Decline | undefined {
  if (!isRefused(error)) return undefined;
  const { statusCode, code = '', decline_code = '', advice_code } = error;
  const needsCustomer = NEEDS_CUSTOMER.test(code + decline_code);
  if (statusCode !== 402 && !(statusCode === 400 && (needsCustomer || METHOD_FAILED.test(code)))) return undefined;
  return { code: codesIn(code), isFinal: needsCustomer || advice_code === 'do_not_try_again' };
}

/** Stripe pays an invoice once at most, however often this is called. */
export async function payInvoice(
  stripe: Stripe,
  id: string,
  method: string,
): Promise<{ invoice: Stripe.Invoice; decline?: undefined } | { invoice?: undefined; decline: Decline }> {
  try {
    return { invoice: await stripe.invoices.pay(id, { payment_method: method, off_session: true }, freshKey()) };
  } catch (error) {
    const decline = declineIn(error);
    if (decline) return { decline };
    // The charge may have gone through all the same, or the invoice been paid by its link or voided a moment ago.
    const invoice = await readInvoice(stripe, id).catch(() => undefined);
    if (invoice?.status === 'paid' || invoice?.status === 'void') return { invoice };
    throw error;
  }
}

export function markPaid(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.pay(id, { paid_out_of_band: true }, freshKey());
}

export function voidInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.voidInvoice(id, {}, freshKey());
}
