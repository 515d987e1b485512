// Credit notes, on invoices that are not yet paid.
import type Stripe from 'stripe';
import * as z from 'zod/mini';
import { ApiError } from './api-error.ts';
import { becomePaid, requireStatus, requireUnpaid, requireWholeHundredths } from './collection.ts';
import { hasValues, pageOf, paging } from './lists.ts';
import type { CreditNote, Invoice } from './objects.ts';
import { id, integer, listOf, metadata, nothing, optionals, route, text } from './params.ts';
import type { Store } from './store.ts';

const noteParams = z.extend(optionals({ email_type: z.enum(['credit_note', 'none']), memo: text(), metadata }), {
  invoice: id,
  lines: listOf(z.strictObject({ type: z.literal('invoice_line_item'), invoice_line_item: id, amount: integer })),
}) satisfies z.ZodMiniType<Stripe.CreditNoteCreateParams>;

export function notesOn(store: Store, { id }: Pick<Invoice, 'id'>): CreditNote[] {
  return store.all('credit_note').filter(({ invoice, status }) => invoice === id && status === 'issued');
}

function requireRoomOnLines(store: Store, invoice: Invoice, lines: CreditNote['lines']['data']): void {
  const all = [...lines, ...notesOn(store, invoice).flatMap((note) => note.lines.data)];
  for (const { invoice_line_item: id, amount } of lines) {
    const credited = all.reduce((sum, line) => sum + (line.invoice_line_item === id ? line.amount : 0), 0);
    if (amount <= 0 || credited > (invoice._standIn.lines.find((line) => line.id === id)?.amount ?? 0))
      throw new ApiError(400, `Line ${id} cannot be credited for that much`, { param: 'lines' });
  }
}

function lower(invoice: Invoice, amount: number): void {
  invoice.amount_due -= amount;
  invoice.amount_remaining -= amount;
}

export function createNote(store: Store, params: z.output<typeof noteParams>): CreditNote {
  const invoice = store.get('invoice', params.invoice, 'invoice');
  const intent = requireUnpaid(store, invoice);
  requireRoomOnLines(store, invoice, params.lines);
  const earlier = notesOn(store, invoice).reduce((sum, note) => sum + note.total_excluding_tax, 0);
  const net = params.lines.reduce((sum, { amount }) => sum + amount, 0);
  requireWholeHundredths(net, invoice.currency);
  const withTax = (amount: number): number => Math.round((amount * invoice.total) / invoice.subtotal);
  const amount = withTax(earlier + net) - withTax(earlier);
  if (amount > invoice.amount_remaining || earlier + net > invoice.subtotal)
    throw new ApiError(400, 'What is more than is due must be refunded or credited', { param: 'lines' });

  const note = store.add<CreditNote>({
    ...store.fresh('cn'),
    object: 'credit_note',
    invoice: invoice.id,
    customer: invoice.customer,
    currency: invoice.currency,
    status: 'issued',
    amount,
    total: amount,
    total_excluding_tax: net,
    pre_payment_amount: amount,
    post_payment_amount: 0,
    memo: params.memo ?? null,
    metadata: params.metadata ?? {},
    lines: { object: 'list', data: params.lines, has_more: false },
  });
  lower(invoice, amount);
  store.announce('credit_note.created', note);
  if (invoice.amount_due > 0) return note;
  intent.status = 'canceled';
  becomePaid(store, invoice, 0);
  return note;
}

function voidNote(store: Store, _: object, id: string): CreditNote {
  const note = store.get('credit_note', id);
  const invoice = store.get('invoice', note.invoice);
  requireStatus(invoice, 'open', 'uncollectible');
  if (note.status === 'void') throw new ApiError(400, 'The credit note is void already');
  note.status = 'void';
  lower(invoice, -note.amount);
  store.announce('credit_note.voided', note);
  return note;
}

export const CREDIT_NOTE_ROUTES = [
  route('creditNotes.create', 'POST /credit_notes', noteParams, createNote),
  route('creditNotes.voidCreditNote', 'POST /credit_notes/:id/void', nothing, voidNote),
  route('creditNotes.list', 'GET /credit_notes', optionals({ ...paging, invoice: id }), (store, { invoice, ...page }) =>
    pageOf(store.all('credit_note').reverse(), page, (note) => hasValues(note, { invoice })),
  ),
];
