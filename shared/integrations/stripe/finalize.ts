// Makes exactly one finalized invoice at Stripe. Each draft is inert, and only the one whose id is stored is finalized.
import type Stripe from 'stripe';
import { type Collected, changeCollection, loadCollected } from '../../repositories/payments/collections.ts';
import { idOf } from './client.ts';
import type { Connection } from './connection.ts';
import { Refusal } from './failure.ts';
import { addLines, createDraft, deleteDraft, finalizeInvoice, findInvoices, readIfKept } from './invoices.ts';
import { stripeLines, subtotalOf } from './lines.ts';
import { type KnownPayer, shareProfile } from './payer.ts';

/** Of two workers with the same invoice, as after a lease has run out, only one goes on with a draft. */
async function claimDraft(connection: Connection, read: Collected, draft: Stripe.Invoice): Promise<void> {
  let isClaimed = false;
  const { collection: stored } = await changeCollection(connection, read.view.id, ({ collection }) => {
    isClaimed = collection.stripeId === read.collection.stripeId;
    return isClaimed ? { collection: { stripeId: draft.id } } : undefined;
  });
  if (isClaimed) return;
  if (draft.status === 'draft' && draft.id !== stored.stripeId) await deleteDraft(connection.stripe, draft.id);
  throw new Error('Another worker is sending the invoice');
}

/** A draft gets its lines once. A request that timed out may still arrive, so sending them again could double them. */
async function freshDraft(connection: Connection, payer: KnownPayer, invoice: Collected): Promise<Stripe.Invoice> {
  const { stripe, settings, account } = connection;
  const { view } = invoice;
  const { customer, method } = payer;
  const isMailed = !method && (await shareProfile(connection, customer)).email;
  const earlier = await findInvoices(stripe, customer, view.id);
  // A finalized one that the table does not know of is from before a restore.
  const draft =
    earlier.find(({ status }) => status !== 'draft') ??
    earlier.find(({ lines }) => lines.data.length === 0) ??
    (await createDraft(stripe, {
      customer,
      account,
      invoiceId: view.id,
      currency: view.currency,
      automaticTax: settings.automaticTax,
      daysUntilDue: isMailed ? settings.pastDueDays : undefined,
    }));
  await claimDraft(connection, invoice, draft);
  return draft.status === 'draft' ? addLines(stripe, draft.id, stripeLines(view)) : draft;
}

/** One that is void or lowered to nothing is never sent. Nor is one that was marked paid because Stripe would not take it. */
function isWithdrawn({ view, collection }: Collected): boolean {
  return (
    view.state === 'void' || Number(view.amountDue) === 0 || (view.state === 'paid' && collection.refusal !== undefined)
  );
}

/** Stripe's finalized invoice as it now is. Undefined if ours was withdrawn before there was one. */
export async function finalizedAtStripe(
  connection: Connection,
  payer: KnownPayer,
  invoice: Collected,
): Promise<Stripe.Invoice | undefined> {
  const { stripe } = connection;
  const { view, collection } = invoice;
  const stored = collection.stripeId ? await readIfKept(stripe, collection.stripeId) : undefined;
  if (stored && stored.status !== 'draft') return stored;
  if (isWithdrawn(invoice)) return undefined;
  if (view.paymentUrl) throw new Refusal(`Stripe no longer has invoice ${collection.stripeId}.`);

  const subtotal = subtotalOf(stripeLines(view));
  const isWhole = (draft: Stripe.Invoice): boolean =>
    draft.lines.data.length > 0 && draft.subtotal === subtotal && idOf(draft.customer) === payer.customer;
  if (stored && !isWhole(stored)) await deleteDraft(stripe, stored.id);
  const draft = stored && isWhole(stored) ? stored : await freshDraft(connection, payer, invoice);
  if (draft.status !== 'draft') return draft;
  if (!isWhole(draft))
    throw new Refusal(`Stripe's draft came to ${draft.subtotal}, not ${subtotal}, and was not sent.`);
  return isWithdrawn((await loadCollected(connection, view.id)).value) ? undefined : finalizeInvoice(stripe, draft.id);
}

/** Stripe may make a draft well after it has answered with a 500. */
export async function deleteDrafts({ stripe }: Connection, customer: string, invoiceId: string): Promise<void> {
  for (const { id, status } of await findInvoices(stripe, customer, invoiceId))
    if (status === 'draft') await deleteDraft(stripe, id);
}
