import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { ApiError } from './api-error.ts';
import { charge, finalize, markUncollectible, payOutOfBand, requireStatus, voidInvoice } from './collection.ts';
import { notesOn } from './credit-notes.ts';
import { methodOf } from './customers.ts';
import { noAutoAdvance, requireEmail, withTotals } from './drafts.ts';
import { hasValues, isWithin, pageOf, paging, range } from './lists.ts';
import type { Invoice } from './objects.ts';
import { flag, id, nothing, optionals, route } from './params.ts';
import type { Store } from './store.ts';

const invoiceQuery = optionals({
  ...paging,
  created: range,
  customer: id,
  status: z.enum(['draft', 'open', 'paid', 'uncollectible', 'void']),
}) satisfies z.ZodMiniType<Stripe.InvoiceListParams>;

const payParams = optionals({
  off_session: flag,
  paid_out_of_band: flag,
  payment_method: id,
}) satisfies z.ZodMiniType<Stripe.InvoicePayParams>;

/** Paying or sending a draft finalizes it first. */
function finalized(store: Store, invoice: Invoice): Invoice {
  return invoice.status === 'draft' ? finalize(store, withTotals(store, invoice)) : invoice;
}

function pay(store: Store, params: z.output<typeof payParams>, id: string): Invoice {
  const invoice = store.get('invoice', id);
  if (invoice.status === 'draft' && finalized(store, invoice).status === 'paid') return invoice;
  requireStatus(invoice, 'open', 'uncollectible');
  if (params.paid_out_of_band) return payOutOfBand(store, invoice);
  const customer = store.customer(invoice.customer, 'customer');
  const method =
    params.payment_method ?? invoice.default_payment_method ?? customer.invoice_settings.default_payment_method;
  if (!method) throw new ApiError(400, 'Neither the invoice nor its customer has a default payment method');
  const { type, _standIn } = methodOf(store, customer.id, method, 'payment_method');
  // The account's settings for invoices allow only cards.
  if (!(invoice.payment_settings?.payment_method_types ?? ['card']).includes(type))
    throw new ApiError(400, `The invoice takes no ${type}`, { param: 'payment_method' });
  return charge(store, invoice, _standIn.outcome, method);
}

function send(store: Store, _: object, id: string): Invoice {
  const invoice = store.get('invoice', id);
  if (invoice.collection_method !== 'send_invoice')
    throw new ApiError(400, 'Only an invoice whose collection_method is send_invoice can be sent');
  requireEmail(store, invoice.customer);
  requireStatus(finalized(store, invoice), 'open', 'paid', 'uncollectible');
  invoice._standIn.emails++;
  store.announce('invoice.sent', invoice);
  return invoice;
}

export const INVOICE_ROUTES = [
  route('invoices.retrieve', 'GET /invoices/:id', nothing, (store, _, id) => store.get('invoice', id)),
  route('invoices.list', 'GET /invoices', invoiceQuery, (store, { created, customer, status, ...page }) =>
    pageOf(
      store.all('invoice').reverse(),
      page,
      (invoice) => isWithin(invoice.created, created) && hasValues(invoice, { customer, status }),
    ),
  ),
  route('invoices.listLineItems', 'GET /invoices/:id/lines', optionals(paging), (store, page, id) =>
    pageOf(store.get('invoice', id)._standIn.lines, page),
  ),
  route(
    'invoices.finalizeInvoice',
    'POST /invoices/:id/finalize',
    optionals({ auto_advance: noAutoAdvance }),
    (store, _, id) => {
      const invoice = store.get('invoice', id);
      requireStatus(invoice, 'draft');
      return finalized(store, invoice);
    },
  ),
  route('invoices.pay', 'POST /invoices/:id/pay', payParams, pay),
  route('invoices.sendInvoice', 'POST /invoices/:id/send', nothing, send),
  route('invoices.voidInvoice', 'POST /invoices/:id/void', nothing, (store, _, id) => {
    // Not documented, so the stricter way is taken.
    if (notesOn(store, { id }).length > 0) throw new ApiError(400, "Void the invoice's credit notes first");
    return voidInvoice(store, store.get('invoice', id));
  }),
  route('invoices.markUncollectible', 'POST /invoices/:id/mark_uncollectible', nothing, (store, _, id) =>
    markUncollectible(store, store.get('invoice', id)),
  ),
];
