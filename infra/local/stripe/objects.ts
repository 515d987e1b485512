// The members of Stripe's objects that the stand-in has, with the SDK's own types. `_standIn` is never shown.
import type Stripe from 'stripe';
import type { Outcome } from './outcomes.ts';

type Common = 'id' | 'object' | 'created' | 'livemode';

export interface Customer extends Pick<Stripe.Customer, Common | 'address' | 'description' | 'email' | 'metadata'> {
  name: string | null;
  invoice_settings: { default_payment_method: string | null };
  /** `owed` is added to the next invoice in each currency. */
  _standIn: { owed: Record<string, number>; isDeleted?: boolean };
}

export interface PaymentMethod extends Pick<Stripe.PaymentMethod, Common | 'type'> {
  customer: string | null;
  card?: Pick<Stripe.PaymentMethod.Card, 'country' | 'exp_month' | 'exp_year' | 'last4'>;
  _standIn: { outcome: Outcome };
}

export interface SetupIntent extends Pick<Stripe.SetupIntent, Common | 'status' | 'usage'> {
  customer: string;
  payment_method: string | null;
  latest_attempt: string | null;
}

export interface SetupAttempt extends Pick<Stripe.SetupAttempt, Common> {
  payment_method_details: { type: string; ideal?: { generated_sepa_debit: string } };
}

export interface PaymentIntent extends Pick<Stripe.PaymentIntent, Common | 'amount' | 'currency' | 'status'> {
  customer: string;
  amount_received?: number;
  last_payment_error?: {
    code?: string;
    decline_code?: string;
    advice_code?: string;
    payment_method?: { id: string };
  } | null;
  payment_method?: string;
}

export interface Refund extends Pick<Stripe.Refund, Exclude<Common, 'livemode'> | 'amount' | 'currency' | 'metadata'> {
  payment_intent: string;
  status: 'succeeded' | 'failed';
}

export interface Dispute extends Pick<Stripe.Dispute, Common | 'amount' | 'currency' | 'status'> {
  payment_intent: string;
}

export interface CreditNote
  extends Pick<
    Stripe.CreditNote,
    | Common
    | 'amount'
    | 'currency'
    | 'memo'
    | 'metadata'
    | 'post_payment_amount'
    | 'pre_payment_amount'
    | 'status'
    | 'total'
  > {
  customer: string;
  invoice: string;
  total_excluding_tax: number;
  lines: { object: 'list'; data: { amount: number; invoice_line_item?: string }[]; has_more: false };
}

export interface Checkout
  extends Pick<
    Stripe.Checkout.Session,
    Common | 'billing_address_collection' | 'cancel_url' | 'currency' | 'expires_at' | 'metadata' | 'mode' | 'status'
  > {
  client_reference_id: string | null;
  customer: string;
  setup_intent: string;
  success_url: string;
  url: string | null;
  _standIn: { savesAddress: boolean };
}

export type Portal = Pick<Stripe.BillingPortal.Session, Common | 'customer' | 'return_url' | 'url'>;

export type Line = Pick<Stripe.InvoiceLineItem, 'id' | 'object' | 'amount' | 'currency' | 'description' | 'period'>;

export interface InvoiceItem extends Pick<Stripe.InvoiceItem, 'id' | 'object' | 'amount' | 'currency' | 'date'> {
  customer: string;
  description: string | null;
  invoice: string | null;
  period: Stripe.InvoiceItem.Period;
}

export interface Invoice
  extends Pick<
    Stripe.Invoice,
    | Common
    | 'amount_due'
    | 'amount_paid'
    | 'amount_remaining'
    | 'attempt_count'
    | 'attempted'
    | 'auto_advance'
    | 'collection_method'
    | 'currency'
    | 'description'
    | 'due_date'
    | 'hosted_invoice_url'
    | 'number'
    | 'starting_balance'
    | 'status_transitions'
    | 'subtotal'
    | 'total'
  > {
  automatic_tax: Pick<Stripe.Invoice.AutomaticTax, 'enabled' | 'status'>;
  customer: string;
  default_payment_method: string | null;
  metadata: Stripe.Metadata;
  payment_settings?: { payment_method_types: string[] | null };
  status: Stripe.Invoice.Status;
  _standIn: { lines: Line[]; paymentIntent?: string; charges: number; emails: number };
}

export type StripeObject =
  | Customer
  | PaymentMethod
  | SetupIntent
  | SetupAttempt
  | PaymentIntent
  | Checkout
  | Portal
  | InvoiceItem
  | Invoice
  | CreditNote
  | Refund
  | Dispute;

export type Kind = StripeObject['object'];
export type OfKind<K extends Kind> = Extract<StripeObject, { object: K }>;
