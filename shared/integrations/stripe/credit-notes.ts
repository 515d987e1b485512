// The calls about an open invoice's credit notes. They know nothing of the table.
import type Stripe from 'stripe';
import { digest } from '../../domain/basics/ids.ts';
import { freshKey } from './client.ts';

/** Those that lowered what is due, oldest first. */
export async function notesOn(stripe: Stripe, invoice: Stripe.Invoice): Promise<Stripe.CreditNote[]> {
  if (!invoice.pre_payment_credit_notes_amount) return [];
  const { data } = await stripe.creditNotes.list({ invoice: invoice.id, limit: 100 });
  return data.filter(({ status, pre_payment_amount }) => status === 'issued' && pre_payment_amount > 0).reverse();
}

/** What a note took off, without its tax. */
export function netOfNote({ pre_payment_amount, total, total_excluding_tax }: Stripe.CreditNote): number {
  return Math.round((pre_payment_amount * (total_excluding_tax ?? total)) / total);
}

/** What an invoice asks for, without its tax. */
export function netOf({ subtotal }: Stripe.Invoice, notes: readonly Stripe.CreditNote[]): number {
  return notes.reduce((left, note) => left - netOfNote(note), subtotal);
}

export function isOurs({ metadata }: Pick<Stripe.CreditNote, 'metadata'>): boolean {
  return metadata?.grantbook_invoice !== undefined;
}

/** Stripe Tax takes a credit only on the invoice's own lines, and then works out its tax. */
async function linesFor(
  stripe: Stripe,
  invoice: Stripe.Invoice,
  earlier: readonly Stripe.CreditNote[],
  amount: number,
): Promise<Stripe.CreditNoteCreateParams.Line[]> {
  const all = invoice.lines.has_more
    ? await stripe.invoices.listLineItems(invoice.id, { limit: 100 }).autoPagingToArray({ limit: 1000 })
    : invoice.lines.data;
  const credited = earlier.flatMap(({ lines }) => lines.data);
  let left = amount;
  return all
    .toSorted((a, b) => b.amount - a.amount)
    .flatMap((line) => {
      const room = credited.reduce(
        (rest, one) => rest - (one.invoice_line_item === line.id ? one.amount : 0),
        line.amount,
      );
      const taken = Math.max(0, Math.min(left, room));
      left -= taken;
      return taken > 0 ? [{ type: 'invoice_line_item', invoice_line_item: line.id, amount: taken }] : [];
    });
}

/** Every try after the same notes has the same key, so a request that arrives late makes no second one. */
export async function createNote(
  stripe: Stripe,
  invoice: Stripe.Invoice,
  earlier: readonly Stripe.CreditNote[],
  amount: number,
): Promise<Stripe.CreditNote> {
  const params: Stripe.CreditNoteCreateParams = {
    invoice: invoice.id,
    lines: await linesFor(stripe, invoice, earlier, amount),
    email_type: 'none',
    metadata: { grantbook_invoice: invoice.metadata?.grantbook_invoice ?? '' },
  };
  return stripe.creditNotes.create(params, { idempotencyKey: `note-${digest([params, earlier.map(({ id }) => id)])}` });
}

/** Comes before the invoice's own void. */
export async function voidNotes(stripe: Stripe, invoice: Stripe.Invoice): Promise<void> {
  for (const { id } of await notesOn(stripe, invoice)) await stripe.creditNotes.voidCreditNote(id, {}, freshKey());
}
