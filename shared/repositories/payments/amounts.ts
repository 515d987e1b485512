// Changes of what is due of an invoice that Stripe collects. Each commits with the account's book.

import { type Amount, atLeastZero, Decimal, least } from '../../domain/basics/money.ts';
import { draftOneOff } from '../../domain/ledger/lines.ts';
import { restored, withAmountDue } from '../../domain/payments/lowering.ts';
import { change } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { beginPosting } from '../invoices/book.ts';
import { type Collected, loadCollected } from './collections.ts';

export interface OneOffCredit {
  amount: Amount;
  description: string;
  /** Of the credit note at Stripe that it records. */
  noteId?: string;
}

/** Issues the credit that `decide` gives, if any, and lowers the invoice by it while that is open. */
export function creditInvoice(
  context: AccountContext,
  id: string,
  decide: (invoice: Collected) => OneOffCredit | undefined,
): Promise<undefined> {
  return change(context.table, async (now) => {
    const read = await loadCollected(context, id);
    const { view, collection } = read.value;
    const credit = view.state === 'open' ? decide(read.value) : undefined;
    if (!credit) return [];
    const { amount, description, noteId } = credit;
    const { currency, amountDue } = view;
    const oneOff = { id: `${id} ${noteId ?? amountDue}`, amount: Decimal(amount).neg().toFixed(), description };
    const notes = noteId ? [...(collection.notes ?? []), noteId] : collection.notes;
    const waived = least(amount, amountDue)
      .plus(collection.waived ?? 0)
      .toFixed();
    const noted = { ...read.value, collection: { ...collection, notes, waived } };

    const posting = await beginPosting(context, now);
    posting.issue(draftOneOff(oneOff, currency, 'invoice', now), { at: now, currency });
    posting.change(read, {
      record: withAmountDue(noted, atLeastZero(Decimal(amountDue).minus(amount))),
      happenings: [],
    });
    return posting.writes();
  });
}

/** What Stripe will not take off is due again, and its credit is carried. */
export function restoreAmountDue(context: AccountContext, id: string, amountDue: Amount): Promise<undefined> {
  return change(context.table, async (now) => {
    const read = await loadCollected(context, id);
    if (read.value.view.state !== 'open') return [];
    const posting = await beginPosting(context, now);
    posting.change(read, { record: restored(read.value, amountDue), happenings: [] });
    return posting.writes();
  });
}
