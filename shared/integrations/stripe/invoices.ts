// The calls about an invoice. They know nothing of the table.
import type Stripe from 'stripe';
import type { Decline, SavedMethod } from '../../domain/payments/method.ts';
import { freshKey } from './client.ts';
import { isRejected, isStripeError } from './failure.ts';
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

const PAYMENTS = 'payments.data.payment.payment_intent';

/** With its payments. */
export function readInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.retrieve(id, { expand: [PAYMENTS] });
}

function unlessDeleted(error: unknown): undefined {
  if (isStripeError(error) && error.code === 'resource_missing') return undefined;
  throw error;
}

/** The same for one that may have been a draft, which can be deleted. */
export function readIfKept(stripe: Stripe, id: string): Promise<Stripe.Invoice | undefined> {
  return readInvoice(stripe, id).catch(unlessDeleted);
}

/** Of an invoice that was read with its payments. */
export function intentsOf({ payments }: Stripe.Invoice): Stripe.PaymentIntent[] {
  return (payments?.data ?? []).flatMap(({ payment: { payment_intent: intent } }) =>
    intent && typeof intent === 'object' ? [intent] : [],
  );
}

/** A bank debit takes days to succeed or fail. */
export function isPaymentUnderWay(invoice: Stripe.Invoice): boolean {
  return intentsOf(invoice).some(({ status }) => status === 'processing' || status === 'succeeded');
}

export function isUnpaid({ status }: Stripe.Invoice): boolean {
  return status === 'open' || status === 'uncollectible';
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

type PaymentError = Partial<Pick<Stripe.PaymentIntent.LastPaymentError, 'decline_code' | 'advice_code'>> & {
  code?: string;
};

function declineOf({ code, decline_code: reason, advice_code: advice }: PaymentError, method?: string): Decline {
  return { code, reason, advice, method };
}

/** Why its last payment failed, also where that was a debit or the answer was lost. */
export function lastDecline(invoice: Stripe.Invoice): Decline {
  const error = intentsOf(invoice).find((intent) => intent.last_payment_error)?.last_payment_error;
  return error ? declineOf(error, error.payment_method?.id) : {};
}

/** An invoice takes only the types of method that the account's settings gave it, which may leave this one out. */
export async function allowMethod(stripe: Stripe, invoice: Stripe.Invoice, { type }: SavedMethod): Promise<void> {
  const allowed = invoice.payment_settings.payment_method_types ?? ['card'];
  if (allowed.includes(type)) return;
  const payment_settings = { payment_method_types: [...allowed, type] };
  await stripe.invoices.update(invoice.id, { payment_settings }, freshKey()).catch((error) => {
    // The payment is tried all the same, and its failure is the one that counts.
    if (!isRejected(error)) throw error;
  });
}

/**
 * Stripe pays an invoice once at most, however often this is called. Any 400 or 402 that leaves it unpaid is a decline,
 * since some come with no code.
 */
export async function payInvoice(
  stripe: Stripe,
  id: string,
  method: string,
): Promise<{ invoice: Stripe.Invoice; decline?: Decline }> {
  try {
    const expand = [PAYMENTS];
    return {
      invoice: await stripe.invoices.pay(id, { payment_method: method, off_session: true, expand }, freshKey()),
    };
  } catch (error) {
    // The charge may have gone through all the same, or the invoice been paid by its link or voided a moment ago.
    const invoice = await readInvoice(stripe, id).catch(() => undefined);
    if (invoice && (!isUnpaid(invoice) || isPaymentUnderWay(invoice))) return { invoice };
    if (invoice && isRejected(error)) return { invoice, decline: declineOf(error, method) };
    throw error;
  }
}

export function markPaid(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.pay(id, { paid_out_of_band: true }, freshKey());
}

export function voidInvoice(stripe: Stripe, id: string): Promise<Stripe.Invoice> {
  return stripe.invoices.voidInvoice(id, {}, freshKey());
}
