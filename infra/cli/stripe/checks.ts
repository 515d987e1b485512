// The service's own calls, each with what the service relies on in its answer.
import { inspect, isDeepStrictEqual } from 'node:util';
import type Stripe from 'stripe';
import { MINUTE, timestampOf } from '../../../shared/domain/basics/time.ts';
import type { Line } from '../../../shared/domain/ledger/lines.ts';
import { type SavedMethod, verdictOn } from '../../../shared/domain/payments/method.ts';
import { stripeAmount } from '../../../shared/integrations/stripe/amounts.ts';
import * as notes from '../../../shared/integrations/stripe/credit-notes.ts';
import * as customers from '../../../shared/integrations/stripe/customers.ts';
import * as invoices from '../../../shared/integrations/stripe/invoices.ts';
import { type StripeLine, stripeLines } from '../../../shared/integrations/stripe/lines.ts';
import * as refunds from '../../../shared/integrations/stripe/refunds.ts';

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
async function saveCard({ stripe, customer }: Trial, card: string): Promise<SavedMethod> {
  const { id } = await stripe.paymentMethods.attach(card, { customer });
  await customers.setMethod(stripe, customer, id);
  const [latest] = await customers.savedMethods(stripe, customer);
  if (latest?.id !== id) throw new Error('The card that was saved last is not listed first');
  same('the default payment method', (await customers.readCustomer(stripe, customer))?.method, latest);
  return latest;
}

/** Takes a quarter of what was due off an open invoice. */
async function lower({ stripe, currency }: Trial, id: string): Promise<void> {
  const [invoice, amount] = [await invoices.readInvoice(stripe, id), stripeAmount(DUE / 4, currency)];
  for (const _ of ['first', 'repeat']) await notes.createNote(stripe, invoice, [], amount);
  const lowered = await invoices.readInvoice(stripe, id);
  const made = await notes.notesOn(stripe, lowered);
  same('what is due after a credit note, before tax', notes.netOf(lowered, made), invoice.subtotal - amount);
  same('the credit notes that are known as ours', made.map(notes.isOurs), [true]);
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
    const { setup_intent } = await trial.stripe.checkout.sessions.retrieve(id);
    if (typeof setup_intent === 'string')
      same('the method that it has saved', (await customers.readSetup(trial.stripe, setup_intent)).method, undefined);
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

  async 'a saved card pays a lowered invoice once, and is refunded once'(trial) {
    const { stripe, currency } = trial;
    const method = await saveCard(trial, 'pm_card_visa');
    const id = await finalized(trial, 'paid');
    await lower(trial, id);
    for (const attempt of ['first', 'second']) {
      const { invoice, decline } = await invoices.payInvoice(stripe, id, method.id);
      same(`the ${attempt} payment`, decline?.code ?? invoice.status, 'paid');
      same(
        `amount_paid after the ${attempt}`,
        invoice.amount_paid,
        invoice.total - invoice.pre_payment_credit_notes_amount,
      );
    }

    const paid = await invoices.readInvoice(stripe, id);
    const [{ id: intent = '', amount_received } = {}] = invoices.intentsOf(paid);
    same("the payment's amount_received", amount_received, paid.amount_paid);
    same('the invoice that the payment leads to', (await refunds.invoicePaidBy(stripe, intent))?.id, id);
    for (const _ of ['first', 'repeat'])
      await refunds.createRefund(stripe, intent, stripeAmount(DUE / 4, currency), 'refund');
    same("the payment's refunds", (await refunds.listRefunds(stripe, { intent })).map(refunds.refundInvoiceOf), [
      'refund',
    ]);
    same("the payment's disputes", await refunds.listDisputes(stripe, { intent }), []);
    const recent = { since: Date.now() - 10 * MINUTE };
    const listed = [...(await refunds.listRefunds(stripe, recent)), ...(await refunds.listDisputes(stripe, recent))];
    same(
      'the refund being among the recent ones',
      listed.some(({ payment_intent }) => payment_intent === intent),
      true,
    );
  },

  async 'a declined card leaves its invoice open, to be lowered and voided'(trial) {
    const { stripe, customer } = trial;
    const method = await saveCard(trial, 'pm_card_chargeCustomerFail');
    const id = await finalized(trial, 'declined');
    const { invoice, decline } = await invoices.payInvoice(stripe, id, method.id);
    same("the decline's code", decline?.code, 'card_declined');
    same('the method that the payment says has failed', invoices.lastDecline(invoice).method, method.id);
    same('a payment being under way', invoices.isPaymentUnderWay(invoice), false);
    same("the open invoice's attempt_count", (await invoices.openInvoices(stripe, customer)).get(id)?.attempt_count, 1);
    await lower(trial, id);
    await notes.voidNotes(stripe, await invoices.readInvoice(stripe, id));
    same("the voided invoice's status", (await invoices.voidInvoice(stripe, id)).status, 'void');
  },

  async 'a card that needs confirming leaves its invoice to be paid by its link'(trial) {
    const { stripe } = trial;
    const method = await saveCard(trial, 'pm_card_authenticationRequired');
    const id = await finalized(trial, 'confirm');
    const { invoice, decline = {} } = await invoices.payInvoice(stripe, id, method.id);
    same('what the failure is taken for', verdictOn(decline, method, 1), 'confirm');
    same(
      "the invoice's status, and the type of its link",
      [invoice.status, typeof invoice.hosted_invoice_url],
      ['open', 'string'],
    );
    // A type that the account has not turned on is passed over, so only the key's permission shows.
    await invoices.allowMethod(stripe, invoice, { ...method, type: 'us_bank_account' });
  },

  async 'nothing is left but closed invoices'({ stripe, customer }) {
    try {
      for (const invoice of (await stripe.invoices.list({ customer, limit: 100 })).data) {
        const { id, status } = invoice;
        if (status === 'draft') await invoices.deleteDraft(stripe, id);
        if (status !== 'open') continue;
        await notes.voidNotes(stripe, invoice);
        await invoices.voidInvoice(stripe, id);
      }
    } finally {
      await stripe.customers.del(customer);
    }
    same('the deleted customer', await customers.readCustomer(stripe, customer), undefined);
  },
};
