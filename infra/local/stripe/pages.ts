// The pages that a customer would see at Stripe. Each posts `action` back to its own URL.

import type { HttpResponse } from '../../../shared/http/response.ts';
import { stripeAmount } from '../../../shared/integrations/stripe/amounts.ts';
import type { LocalRequest } from '../server.ts';
import { ApiError } from './api-error.ts';
import { charge } from './collection.ts';
import { notesOn } from './credit-notes.ts';
import { type Html, html, page } from './html.ts';
import { freshLink, requireLiveLink } from './links.ts';
import type { Invoice } from './objects.ts';
import type { Outcome } from './outcomes.ts';
import { dispute, refundInvoice } from './refunds.ts';
import { completeCheckout, switchMethod } from './sessions.ts';
import type { Store } from './store.ts';

const CARDS = new Map<string, Outcome>([
  ['pay', 'succeeds'],
  ['decline', 'declines'],
]);

function cardOf(action: string): Outcome {
  const card = CARDS.get(action);
  if (!card) throw new ApiError(400, 'This page has no such action');
  return card;
}

/** By their actions. */
function buttons(labels: Record<string, string>): Html {
  const each = Object.entries(labels).map(
    ([action, label]) => html`<button name="action" value="${action}">${label}</button>`,
  );
  return html`<form method="post">${each}</form>`;
}

const PAY_OR_DECLINE = { pay: 'Pay', decline: 'Decline' };

function backLink(url: string | null): Html {
  return url && /^https?:/i.test(url) ? html`<p><a href="${url}">Go back</a></p>` : html``;
}

function redirect(url: string): HttpResponse {
  return { statusCode: 303, headers: { Location: new URL(url).href }, body: '' };
}

function money(amount: number, { currency }: Invoice): string {
  const code = currency.toUpperCase();
  const unit = stripeAmount('1', code);
  return `${(amount / unit).toFixed(Math.log10(unit))} ${code}`;
}

function checkoutPage(store: Store, id: string, action?: string): HttpResponse {
  if (action !== undefined)
    return redirect(completeCheckout(store, id, cardOf(action)).success_url.replace('{CHECKOUT_SESSION_ID}', id));
  const { status, cancel_url } = store.get('checkout.session', id);
  const choice = html`<p>"Pay" saves a card that pays. "Decline" saves one whose every charge is declined.</p>
${buttons(PAY_OR_DECLINE)}`;
  return page(
    'Checkout',
    html`${status === 'open' ? choice : html`<p>This checkout is ${status ?? ''}.</p>`}${backLink(cancel_url)}`,
  );
}

function portalPage(store: Store, id: string, action?: string): HttpResponse {
  const { customer, return_url } = store.get('billing_portal.session', id);
  if (action !== undefined) {
    switchMethod(store, customer, cardOf(action));
    return redirect(`${store.url}/portal/${id}`);
  }
  const { name, invoice_settings } = store.customer(customer);
  const method = invoice_settings.default_payment_method;
  const card = method ? `The saved card ${store.get('payment_method', method)._standIn.outcome}.` : 'No card is saved.';
  const rows = store
    .all('invoice')
    .filter((invoice) => invoice.customer === customer && invoice.number)
    .map(
      (invoice) => html`<tr><td><a href="${freshLink(store, invoice)}">${invoice.number ?? ''}</a>
<td>${money(invoice.total, invoice)}<td>${invoice.status}`,
    );
  return page(
    name ? `Billing for ${name}` : 'Billing',
    html`<p>${card}</p>${buttons({ pay: 'Use a card that pays', decline: 'Use a card that declines' })}
<h2>Invoices</h2><table>${rows}</table>${backLink(return_url)}`,
  );
}

function invoicePage(store: Store, id: string, action?: string): HttpResponse {
  const invoice = store.get('invoice', id);
  if (action !== undefined) {
    if (action === 'refund') refundInvoice(store, invoice);
    else if (action === 'dispute') dispute(store, invoice, 'lost');
    else charge(store, invoice, cardOf(action));
    return redirect(freshLink(store, invoice));
  }
  const { number, status, subtotal, total, starting_balance, amount_remaining, _standIn } = invoice;
  const rows = [
    ..._standIn.lines,
    ...(total === subtotal ? [] : [{ description: 'Tax', amount: total - subtotal }]),
    ...notesOn(store, invoice).map(({ amount }) => ({ description: 'Credit note', amount: -amount })),
    ...(starting_balance ? [{ description: 'From earlier invoices', amount: starting_balance }] : []),
  ].map(({ description, amount }) => html`<tr><td>${description ?? ''}<td>${money(amount, invoice)}`);
  return page(
    `Invoice ${number ?? ''}`,
    html`<p>This invoice is ${status}.</p>
<table>${rows}<tr><th>Left to pay<td>${money(amount_remaining, invoice)}</table>
${status === 'open' || status === 'uncollectible' ? buttons(PAY_OR_DECLINE) : ''}
${_standIn.charges > 0 ? buttons({ refund: 'Refund it, as the Dashboard would', dispute: 'Dispute it, and lose' }) : ''}`,
  );
}

const PAGES = new Map([
  ['checkout', checkoutPage],
  ['portal', portalPage],
  ['invoice', invoicePage],
]);

export function respondWithPage(store: Store, { method, path, queryString, body }: LocalRequest): HttpResponse {
  const [, name = '', id = ''] = path.split('/');
  try {
    const show = PAGES.get(name);
    if (!show) throw new ApiError(404, 'There is no such page');
    const invoice = name === 'invoice' ? store.get('invoice', id) : undefined;
    // The buttons of one that is paid stand for the Dashboard, which needs no link.
    if (invoice && invoice.status !== 'paid') requireLiveLink(store, invoice, queryString);
    return show(store, id, method === 'POST' ? (new URLSearchParams(body.toString()).get('action') ?? '') : undefined);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return page('That did not work', html`<p>${error.message}.</p>`, error.status);
  }
}
