// An invoice from its finalization on.
import type Stripe from 'stripe';
import { ApiError } from './api-error.ts';
import type { Invoice, PaymentIntent } from './objects.ts';
import { behaviourOf, type Outcome } from './outcomes.ts';
import { newId, type Store } from './store.ts';

/** In minor units. Stripe converts other currencies' amounts; here they have the minimum of dollars and euros. */
const MINIMUM_CHARGES: Record<string, number> = { gbp: 30, dkk: 250, nok: 300, sek: 300, mxn: 1000, huf: 17_500 };
const USUAL_MINIMUM_CHARGE = 50;
const LARGEST_CHARGE = 999_999_999_999;

/** Its smallest unit is a thousandth, but Stripe takes only whole hundredths. */
const THREE_DECIMALS = /^(bhd|jod|kwd|omr|tnd)$/;

export function requireWholeHundredths(amount: number, currency: string): void {
  if (THREE_DECIMALS.test(currency) && amount % 10 !== 0)
    throw new ApiError(400, `An amount in ${currency} must end in 0`, { param: 'amount' });
}

function minimumCharge(currency: string): number {
  return MINIMUM_CHARGES[currency] ?? USUAL_MINIMUM_CHARGE;
}

export function requireStatus({ status }: Invoice, ...allowed: Stripe.Invoice.Status[]): void {
  const code = allowed.includes('draft') ? 'invoice_not_editable' : undefined;
  if (!allowed.includes(status))
    throw new ApiError(400, `The invoice is ${status}, not ${allowed.join(' or ')}`, { code });
}

function intentOf(store: Store, { _standIn }: Invoice): PaymentIntent {
  return store.get('payment_intent', _standIn.paymentIntent ?? '');
}

export function requireUnpaid(store: Store, invoice: Invoice): PaymentIntent {
  requireStatus(invoice, 'open', 'uncollectible');
  const intent = intentOf(store, invoice);
  if (intent.status === 'processing') throw new ApiError(400, 'A payment of this invoice is being processed');
  return intent;
}

export function becomePaid(store: Store, invoice: Invoice, amountPaid: number): Invoice {
  invoice.status = 'paid';
  invoice.status_transitions.paid_at = store.seconds();
  invoice.amount_paid = amountPaid;
  invoice.amount_remaining = 0;
  store.announce('invoice.paid', invoice);
  return invoice;
}

export function finalize(store: Store, invoice: Invoice): Invoice {
  requireStatus(invoice, 'draft');
  const { currency, total, automatic_tax } = invoice;
  const customer = store.customer(invoice.customer, 'customer');
  if (automatic_tax.enabled && !customer.address?.country)
    throw new ApiError(400, "Tax needs the customer's address", { code: 'customer_tax_location_invalid' });
  const { owed } = customer._standIn;
  const due = total + (owed[currency] ?? 0);
  if (due > LARGEST_CHARGE) throw new ApiError(400, 'The amount is too large', { code: 'amount_too_large' });
  const isCharged = due >= minimumCharge(currency);
  requireWholeHundredths(invoice.subtotal, currency);

  invoice.starting_balance = owed[currency] ?? 0;
  owed[currency] = isCharged ? 0 : due;
  invoice.amount_due = isCharged ? due : 0;
  invoice.amount_remaining = invoice.amount_due;
  invoice.number = `LOCAL-${store.all('invoice').filter(({ number }) => number).length + 1}`;
  invoice.hosted_invoice_url = `${store.url}/invoice/${invoice.id}`;
  invoice.status = 'open';
  invoice.status_transitions.finalized_at = store.seconds();
  store.announce('invoice.finalized', invoice);
  if (!isCharged) return becomePaid(store, invoice, 0);

  invoice._standIn.paymentIntent = store.add<PaymentIntent>({
    ...store.fresh('pi'),
    object: 'payment_intent',
    customer: customer.id,
    amount: due,
    currency,
    status: 'requires_payment_method',
  }).id;
  return invoice;
}

/** Throws the decline, once it has been recorded. With no `method`, it is one that was typed in on the invoice's page. */
export function charge(store: Store, invoice: Invoice, outcome: Outcome, method = newId('pm')): Invoice {
  const intent = requireUnpaid(store, invoice);
  const { type, refusal: { status, ...decline } = {} } = behaviourOf(outcome);
  if (status === 400) throw new ApiError(400, 'The payment method can no longer be used');
  if (invoice.amount_due < minimumCharge(invoice.currency))
    throw new ApiError(400, 'The amount is too small to charge', { code: 'amount_too_small' });
  invoice.attempted = true;
  // Stripe counts the first attempt, and after that only its own retries.
  invoice.attempt_count = 1;
  intent.amount = invoice.amount_due;
  intent.payment_method = method;
  intent.last_payment_error = status ? { ...decline, payment_method: { id: method } } : null;
  if (type) {
    intent.status = 'processing';
    return invoice;
  }
  if (status) {
    const needsAction = outcome === 'needs-authentication';
    intent.status = needsAction ? 'requires_action' : 'requires_payment_method';
    store.announce('invoice.payment_failed', invoice);
    if (needsAction) store.announce('invoice.payment_action_required', invoice);
    throw new ApiError(402, 'The card was declined', decline);
  }
  intent.amount_received = intent.amount;
  intent.status = 'succeeded';
  invoice._standIn.charges++;
  becomePaid(store, invoice, invoice.amount_due);
  store.announce('invoice.payment_succeeded', invoice);
  return invoice;
}

/** `failure` is the bank's code. With none, the debit succeeds. */
export function settleDebit(store: Store, invoice: Invoice, failure?: string): void {
  const intent = intentOf(store, invoice);
  if (intent.status !== 'processing') throw new ApiError(400, 'No payment of this invoice is being processed');
  intent.status = 'requires_payment_method';
  intent.last_payment_error = { code: failure, payment_method: { id: intent.payment_method ?? '' } };
  if (!failure) charge(store, invoice, 'succeeds');
  else store.announce('invoice.payment_failed', invoice);
}

export function payOutOfBand(store: Store, invoice: Invoice): Invoice {
  requireUnpaid(store, invoice).status = 'canceled';
  return becomePaid(store, invoice, invoice.amount_due);
}

export function voidInvoice(store: Store, invoice: Invoice): Invoice {
  requireUnpaid(store, invoice).status = 'canceled';
  const { owed } = store.get('customer', invoice.customer)._standIn;
  owed[invoice.currency] = (owed[invoice.currency] ?? 0) + invoice.starting_balance;
  invoice.status = 'void';
  invoice.status_transitions.voided_at = store.seconds();
  store.announce('invoice.voided', invoice);
  return invoice;
}

export function markUncollectible(store: Store, invoice: Invoice): Invoice {
  requireStatus(invoice, 'open');
  invoice.status = 'uncollectible';
  invoice.status_transitions.marked_uncollectible_at = store.seconds();
  store.announce('invoice.marked_uncollectible', invoice);
  return invoice;
}
