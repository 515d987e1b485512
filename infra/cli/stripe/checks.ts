// The service's own calls, each with what the service relies on in its answer.
import { inspect, isDeepStrictEqual } from 'node:util';
import type Stripe from 'stripe';
import { MINUTE, timestampOf } from '../../../shared/domain/basics/time.ts';
import type { Line } from '../../../shared/domain/ledger/lines.ts';
import * as customers from '../../../shared/integrations/stripe/customers.ts';
import * as invoices from '../../../shared/integrations/stripe/invoices.ts';
import { type StripeLine, stripeAmount, stripeLines } from '../../../shared/integrations/stripe/lines.ts';

/** A throwaway customer at Stripe. */
export interface Trial extends customers.CustomerIdentity {
  stripe: Stripe;
  customer: string;
  currency: string;
  automaticTax: boolean;
}

/** Above the smallest charge in any currency. */
const [TOTAL, DUE] = [25_000, 20_000];
const RETURN_URL = 'https://example.com/billing';
const ADDRESS = { line1: '354 Oyster Point Blvd', city: 'South San Francisco', state: 'CA', postal_code: '94080' };

function same(what: string, actual: unknown, expected: unknown): void {
  if (!isDeepStrictEqual(actual, expected))
    throw new Error(`${what}: expected ${inspect(expected)}, got ${inspect(actual)}`);
}

function linesOf(currency: string, count = 1): StripeLine[] {
  const now = timestampOf(Date.now());
  const line: Line = {
    kind: 'fee',
    description: 'A check by Grantbook',
    fromTimestamp: now,
    untilTimestamp: now,
    quantity: '1',
    amount: String(TOTAL / count),
  };
  return stripeLines({ lines: Array(count).fill(line), currency, total: String(TOTAL), amountDue: String(DUE) });
}

async function draft(
  trial: Trial,
  invoiceId: string,
  options: { lines?: number; daysUntilDue?: number } = {},
): Promise<string> {
  const { stripe, currency } = trial;
  const { id } = await invoices.createDraft(stripe, { ...trial, invoiceId, daysUntilDue: options.daysUntilDue });
  const { status, subtotal } = await invoices.addLines(stripe, id, linesOf(currency, options.lines));
  same("the draft's status", status, 'draft');
  same("the draft's subtotal", subtotal, stripeAmount(String(DUE), currency));
  return id;
}

async function finalized(trial: Trial, invoiceId: string, daysUntilDue?: number): Promise<string> {
  const invoice = await invoices.finalizeInvoice(trial.stripe, await draft(trial, invoiceId, { daysUntilDue }));
  same("the finalized invoice's status", invoice.status, 'open');
  same('its attempt_count', invoice.attempt_count, 0);
  same('the type of its hosted_invoice_url', typeof invoice.hosted_invoice_url, 'string');
  return invoice.id;
}

/** Stripe's test cards stand for a checkout, which only a person can complete. */
async function saveCard({ stripe, customer }: Trial, card: string): Promise<string> {
  const { id } = await stripe.paymentMethods.attach(card, { customer });
  await customers.setMethod(stripe, customer, id);
  same('the default payment method', await customers.readMethod(stripe, customer), id);
  return id;
}

export const STRIPE_CHECKS: Record<string, (trial: Trial) => Promise<void>> = {
  async 'a customer is made once, and can be found'(trial) {
    const { stripe, customer, claim } = trial;
    await customers.setContact(stripe, customer, { name: 'Grantbook check', email: 'check@example.com' });
    if (trial.automaticTax) await stripe.customers.update(customer, { address: { ...ADDRESS, country: 'US' } });
    same('the customer that its key replays', await customers.createCustomer(stripe, trial), customer);
    same('the listed customer', await customers.findCustomer(stripe, claim, Date.now() - 10 * MINUTE), customer);
  },

  async 'a checkout opens'(trial) {
    const { id } = await customers.createCheckout(trial.stripe, { ...trial, returnUrl: RETURN_URL });
    await trial.stripe.checkout.sessions.expire(id);
    same('the number of finished checkouts', (await customers.finishedCheckouts(trial.stripe, trial.customer)).size, 0);
  },

  async 'the billing portal opens'({ stripe, customer }) {
    same("the type of the portal's url", typeof (await customers.createPortal(stripe, customer, RETURN_URL)), 'string');
  },

  async 'a draft takes the longest invoice, and can be found and deleted'(trial) {
    const { stripe, customer } = trial;
    const id = await draft(trial, 'long', { lines: 500 });
    same('the listed draft', (await invoices.findInvoices(stripe, customer, 'long'))[0]?.id, id);
    await invoices.deleteDraft(stripe, id);
    same('the deleted draft', (await invoices.readIfKept(stripe, id))?.id, undefined);
  },

  async 'an invoice is sent, and can be marked paid'(trial) {
    const id = await finalized(trial, 'sent', 14);
    same("the sent invoice's status", (await invoices.sendInvoice(trial.stripe, id)).status, 'open');
    same("the marked invoice's status", (await invoices.markPaid(trial.stripe, id)).status, 'paid');
  },

  async 'a saved card pays an invoice once'(trial) {
    const method = await saveCard(trial, 'pm_card_visa');
    const id = await finalized(trial, 'paid');
    for (const attempt of ['first', 'second']) {
      const { invoice, decline } = await invoices.payInvoice(trial.stripe, id, method);
      same(`the ${attempt} payment`, invoice?.status ?? decline?.code, 'paid');
      same(`amount_paid after the ${attempt}`, invoice?.amount_paid, invoice?.total);
    }
  },

  async 'a declined card leaves its invoice open, to be voided'(trial) {
    const { stripe, customer } = trial;
    const method = await saveCard(trial, 'pm_card_chargeCustomerFail');
    const id = await finalized(trial, 'declined');
    same("the decline's code", (await invoices.payInvoice(stripe, id, method)).decline?.code, 'card_declined');
    same('a payment being under way', invoices.isPaymentUnderWay(await invoices.readInvoice(stripe, id)), false);
    same("the open invoice's attempt_count", (await invoices.openInvoices(stripe, customer)).get(id)?.attempt_count, 1);
    same("the voided invoice's status", (await invoices.voidInvoice(stripe, id)).status, 'void');
  },

  async 'nothing is left but closed invoices'({ stripe, customer }) {
    try {
      for (const { id, status } of (await stripe.invoices.list({ customer, limit: 100 })).data) {
        if (status === 'draft') await invoices.deleteDraft(stripe, id);
        if (status === 'open') await invoices.voidInvoice(stripe, id);
      }
    } finally {
      await stripe.customers.del(customer);
    }
  },
};
