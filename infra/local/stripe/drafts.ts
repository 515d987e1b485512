// An invoice while it can still be changed.
import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { DAY, SECOND } from '../../../shared/domain/basics/time.ts';
import { ApiError } from './api-error.ts';
import { requireStatus } from './collection.ts';
import { methodOf } from './customers.ts';
import type { Invoice, InvoiceItem } from './objects.ts';
import {
  currency,
  flag,
  id,
  integer,
  listOf,
  metadata,
  nothing,
  optionals,
  route,
  text,
  withMetadata,
} from './params.ts';
import { newId, type Store } from './store.ts';

const MOST_LINES = 250;
const TAX_RATE = 0.1;

/** The stand-in never finalizes, retries or reminds by itself, so it refuses to be asked to. */
export const noAutoAdvance = z.pipe(flag, z.literal(false));

const settings = optionals({
  auto_advance: noAutoAdvance,
  automatic_tax: z.strictObject({ enabled: flag }),
  collection_method: z.enum(['charge_automatically', 'send_invoice']),
  days_until_due: z.pipe(integer, z.number().check(z.gte(0))),
  default_payment_method: id,
  description: text(1500),
  discounts: z.literal(''),
  metadata,
  payment_settings: z.strictObject({ payment_method_types: listOf(z.enum(['card', 'sepa_debit', 'us_bank_account'])) }),
}) satisfies z.ZodMiniType<Stripe.InvoiceUpdateParams>;

const draftParams = z.extend(settings, {
  customer: id,
  currency: z.optional(currency),
  pending_invoice_items_behavior: z.optional(z.enum(['exclude', 'include'])),
}) satisfies z.ZodMiniType<Stripe.InvoiceCreateParams>;

const lineParams = z.strictObject({
  amount: integer,
  description: z.optional(text(500)),
  discountable: z.optional(flag),
  metadata: z.optional(metadata),
  period: z.optional(
    z.strictObject({ start: integer, end: integer }).check(z.refine(({ start, end }) => start <= end)),
  ),
}) satisfies z.ZodMiniType<Stripe.InvoiceAddLinesParams.Line>;

const itemParams = z.extend(lineParams, {
  customer: id,
  currency: z.optional(currency),
  invoice: z.optional(id),
}) satisfies z.ZodMiniType<Stripe.InvoiceItemCreateParams>;

export function requireEmail(store: Store, customer: string): void {
  if (!store.customer(customer, 'customer').email)
    throw new ApiError(400, 'An invoice that is sent needs a customer with an e-mail address');
}

export function withTotals(store: Store, invoice: Invoice): Invoice {
  const tax = invoice.automatic_tax;
  const hasAddress = store.get('customer', invoice.customer).address?.country;
  tax.status = tax.enabled ? (hasAddress ? 'complete' : 'requires_location_inputs') : null;
  invoice.subtotal = invoice._standIn.lines.reduce((sum, { amount }) => sum + amount, 0);
  invoice.total = invoice.subtotal + (tax.status === 'complete' ? Math.round(invoice.subtotal * TAX_RATE) : 0);
  invoice.amount_due = Math.max(invoice.total, 0);
  invoice.amount_remaining = invoice.amount_due;
  return invoice;
}

function applySettings(store: Store, invoice: Invoice, params: z.output<typeof settings>): Invoice {
  const { automatic_tax, days_until_due: days, default_payment_method: method } = params;
  if (automatic_tax || params.collection_method || params.discounts === '' || days !== undefined)
    requireStatus(invoice, 'draft');
  const collection = params.collection_method ?? invoice.collection_method;
  const isSent = collection === 'send_invoice';
  if (isSent ? days === undefined && invoice.due_date === null : days !== undefined)
    throw new ApiError(400, 'days_until_due goes with send_invoice, and only with it', { param: 'days_until_due' });
  if (params.collection_method === 'send_invoice') requireEmail(store, invoice.customer);
  if (method) invoice.default_payment_method = methodOf(store, invoice.customer, method, 'default_payment_method').id;

  invoice.collection_method = collection;
  if (days !== undefined) invoice.due_date = store.seconds() + (days * DAY) / SECOND;
  if (!isSent) invoice.due_date = null;
  if (automatic_tax) invoice.automatic_tax.enabled = automatic_tax.enabled;
  invoice.payment_settings = params.payment_settings ?? invoice.payment_settings;
  invoice.description = params.description ?? invoice.description;
  invoice.metadata = withMetadata(invoice.metadata, params.metadata);
  return invoice.status === 'draft' ? withTotals(store, invoice) : invoice;
}

function addLines(
  store: Store,
  invoice: Invoice,
  added: { amount: number; description?: string | null; period?: InvoiceItem['period'] }[],
): Invoice {
  requireStatus(invoice, 'draft');
  const { lines } = invoice._standIn;
  if (lines.length + added.length > MOST_LINES) throw new ApiError(400, `An invoice takes ${MOST_LINES} lines at most`);
  for (const { amount, description = null, period = { start: store.seconds(), end: store.seconds() } } of added)
    lines.push({ id: newId('il'), object: 'line_item', currency: invoice.currency, amount, description, period });
  return withTotals(store, invoice);
}

function createDraft(store: Store, params: z.output<typeof draftParams>): Invoice {
  const blank: Invoice = {
    ...store.fresh('in'),
    object: 'invoice',
    customer: store.customer(params.customer, 'customer').id,
    currency: params.currency ?? 'usd',
    status: 'draft',
    status_transitions: { finalized_at: null, marked_uncollectible_at: null, paid_at: null, voided_at: null },
    amount_due: 0,
    amount_paid: 0,
    amount_remaining: 0,
    starting_balance: 0,
    subtotal: 0,
    total: 0,
    attempt_count: 0,
    attempted: false,
    auto_advance: false,
    automatic_tax: { enabled: false, status: null },
    collection_method: 'charge_automatically',
    default_payment_method: null,
    description: null,
    due_date: null,
    hosted_invoice_url: null,
    metadata: {},
    number: null,
    _standIn: { lines: [], charges: 0, emails: 0 },
  };
  const invoice = applySettings(store, blank, params);
  if (params.pending_invoice_items_behavior === 'include') {
    const pending = store
      .all('invoiceitem')
      .filter((item) => !item.invoice && item.customer === invoice.customer && item.currency === invoice.currency);
    addLines(store, invoice, pending);
    for (const item of pending) item.invoice = invoice.id;
  }
  store.announce('invoice.created', store.add(invoice));
  return invoice;
}

function createItem(store: Store, params: z.output<typeof itemParams>): InvoiceItem {
  const invoice = params.invoice ? store.get('invoice', params.invoice, 'invoice') : undefined;
  const item: InvoiceItem = {
    id: newId('ii'),
    object: 'invoiceitem',
    date: store.seconds(),
    customer: store.customer(params.customer, 'customer').id,
    invoice: invoice?.id ?? null,
    amount: params.amount,
    currency: params.currency ?? invoice?.currency ?? 'usd',
    description: params.description ?? null,
    period: params.period ?? { start: store.seconds(), end: store.seconds() },
  };
  if (invoice && (invoice.customer !== item.customer || invoice.currency !== item.currency))
    throw new ApiError(400, 'The invoice has another customer or currency', { param: 'invoice' });
  if (invoice) addLines(store, invoice, [item]);
  return store.add(item);
}

export const DRAFT_ROUTES = [
  route('invoices.create', 'POST /invoices', draftParams, createDraft),
  route('invoices.update', 'POST /invoices/:id', settings, (store, params, id) =>
    applySettings(store, store.get('invoice', id), params),
  ),
  route(
    'invoices.addLines',
    'POST /invoices/:id/add_lines',
    z.strictObject({ lines: listOf(lineParams) }),
    (store, { lines }, id) => addLines(store, store.get('invoice', id), lines),
  ),
  route('invoices.del', 'DELETE /invoices/:id', nothing, (store, _, id): Stripe.DeletedInvoice => {
    const invoice = store.get('invoice', id);
    requireStatus(invoice, 'draft');
    store.objects.delete(id);
    store.announce('invoice.deleted', invoice);
    return { id, object: 'invoice', deleted: true };
  }),
  route('invoiceItems.create', 'POST /invoiceitems', itemParams, createItem),
];
