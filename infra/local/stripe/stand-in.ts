// A stand-in for the part of Stripe that Grantbook uses, written from the SDK's typings and Stripe's documentation.
import { listen, type Responder } from '../server.ts';
import { Api, type Call, type FaultHook } from './api.ts';
import { charge, settleDebit } from './collection.ts';
import { createNote } from './credit-notes.ts';
import { detachMethod, renewCard } from './customers.ts';
import { type Endpoint, Events } from './events.ts';
import { readState, writeState } from './kept-state.ts';
import type { Customer, Invoice, Kind, OfKind } from './objects.ts';
import type { Outcome } from './outcomes.ts';
import { respondWithPage } from './pages.ts';
import { dispute, failRefund, moneyLeft, refundInvoice } from './refunds.ts';
import { completeCheckout, expireCheckouts, switchMethod } from './sessions.ts';
import { Store } from './store.ts';

const SECRET_KEY = 'sk_test_standin';
const WEBHOOK_SECRET = 'whsec_standin';

export interface StandInOptions {
  /** In milliseconds. Keys and checkouts expire by it, and events are signed by it. */
  now?: () => number;
  /** The clock by which keys are forgotten, where `now` can jump by days while a request is being resent. */
  forgetsBy?: () => number;
  /** Where its objects are kept. With none, nothing outlives it. */
  file?: string;
  /** Where events go. It can be set later, as `events.endpoint`. */
  endpoint?: Endpoint;
}

/** The methods that do what a customer would take an object's id, or its page's URL. */
export interface StripeStandIn {
  url: string;
  /** What the service needs to use it. */
  environment: { STRIPE_SECRET_KEY: string; STRIPE_WEBHOOK_SECRET: string };
  events: Events;
  /** Every call that had the right key. */
  calls: Call[];
  /** With no hook, faults end. */
  setFault(hook?: FaultHook): void;
  customers(): Customer[];
  /** Oldest first, drafts included. `charges` counts the payments that moved money. */
  invoices(customer?: string): (Omit<Invoice, '_standIn'> & Invoice['_standIn'])[];
  /** Oldest first. */
  all<K extends Kind>(kind: K): OfKind<K>[];
  /** What a customer has been charged, less refunds and lost disputes, in Stripe's units. */
  money(customer: string): number;
  completeCheckout(checkout: string, card?: Outcome | 'ideal'): void;
  payByLink(invoice: string): void;
  /** Saves a new method and makes it the default, as the portal does. */
  switchCard(customer: string, card: Outcome): void;
  /** Changes what the customer's saved methods do from now on. No event tells of that. */
  setCard(customer: string, card: Outcome): void;
  removeCards(customer: string): void;
  /** The bank replaces the customer's cards with good ones, under the same ids. */
  renewCards(customer: string): void;
  /** Ends a debit, with the bank's code if it fails. */
  settleDebit(invoice: string, failure?: string): void;
  /** In the Dashboard: a credit note on an open invoice. */
  credit(invoice: string, amount: number): void;
  /** In the Dashboard. With no amount, all that is left. */
  refund(invoice: string, amount?: number): void;
  failRefund(refund: string): void;
  dispute(invoice: string, status: 'needs_response' | 'won' | 'lost'): void;
  close(): Promise<void>;
}

const idIn = (idOrUrl: string): string => idOrUrl.replace(/^.*\/|\?.*/g, '');

export async function startStripeStandIn(options: StandInOptions = {}): Promise<StripeStandIn> {
  const { now = Date.now, forgetsBy = now, file, endpoint } = options;
  const kept = readState(file);
  const store = new Store(now);
  for (const object of kept.objects) store.add(object);
  const api = new Api(store, SECRET_KEY, forgetsBy);
  const events = new Events(store, WEBHOOK_SECRET);
  events.endpoint = endpoint;
  store.announce = events.announce.bind(events);

  const respond: Responder = async (request) => {
    expireCheckouts(store);
    const isCall = request.path.startsWith('/v1/');
    const response = isCall ? await api.respond(request) : respondWithPage(store, request);
    if (file && request.method !== 'GET') writeState(file, { port: server.port, objects: [...store.objects.values()] });
    // Checkout waits for the webhook too, before it sends the customer back.
    if (!isCall) await events.delivered();
    return response;
  };
  const server = await listen(kept.port, respond).catch(() => listen(0, respond));
  store.url = server.url;

  const invoice = (idOrUrl: string): Invoice => store.get('invoice', idIn(idOrUrl));
  const methodsOf = (customer: string) => store.all('payment_method').filter((method) => method.customer === customer);
  return {
    url: server.url,
    environment: { STRIPE_SECRET_KEY: SECRET_KEY, STRIPE_WEBHOOK_SECRET: WEBHOOK_SECRET },
    events,
    calls: api.calls,
    setFault(hook) {
      api.fault = hook;
    },
    customers: () => structuredClone(store.all('customer').filter(({ _standIn }) => !_standIn.isDeleted)),
    invoices: (customer) =>
      structuredClone(store.all('invoice').filter((each) => !customer || each.customer === customer)).map(
        ({ _standIn, ...members }) => ({ ...members, ..._standIn }),
      ),
    all: (kind) => structuredClone(store.all(kind)),
    money: (customer) =>
      store
        .all('payment_intent')
        .reduce((sum, one) => sum + (one.customer === customer ? moneyLeft(store, one) : 0), 0),
    completeCheckout(checkout, card = 'succeeds') {
      expireCheckouts(store);
      completeCheckout(store, idIn(checkout), card);
    },
    payByLink: (idOrUrl) => void charge(store, invoice(idOrUrl), 'succeeds'),
    switchCard: (customer, card) => switchMethod(store, customer, card),
    setCard(customer, card) {
      for (const method of methodsOf(customer)) method._standIn.outcome = card;
    },
    removeCards(customer) {
      for (const { id } of methodsOf(customer)) detachMethod(store, id);
    },
    renewCards(customer) {
      for (const method of methodsOf(customer)) renewCard(store, method);
    },
    settleDebit: (idOrUrl, failure) => settleDebit(store, invoice(idOrUrl), failure),
    credit(idOrUrl, amount) {
      const { id, _standIn } = invoice(idOrUrl);
      const line = {
        type: 'invoice_line_item',
        invoice_line_item: _standIn.lines.find((one) => one.amount >= amount)?.id ?? '',
        amount,
      } as const;
      createNote(store, { invoice: id, lines: [line] });
    },
    refund: (idOrUrl, amount) => void refundInvoice(store, invoice(idOrUrl), amount),
    failRefund: (refund) => failRefund(store, refund),
    dispute: (idOrUrl, status) => dispute(store, invoice(idOrUrl), status),
    close: server.close,
  };
}
