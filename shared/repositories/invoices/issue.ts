import { DEFAULT_CURRENCY } from '../../domain/basics/money.ts';
import type { Cause, InvoiceView } from '../../domain/ledger/invoice.ts';
import { type Draft, draftOneOff, type OneOff } from '../../domain/ledger/lines.ts';
import type { Write } from '../../table/item.ts';
import type { AccountSummary } from '../accounts.ts';
import { closedChargeWrites } from '../charges/charges.ts';
import type { AccountContext } from '../context.ts';
import { beginPosting } from './book.ts';

export interface Issued {
  writes: Write[];
  /** Absent where the draft has no line. */
  invoice?: InvoiceView;
}

/** A draft's charges and its invoice, which takes the account's next number and its carried credit. */
export async function issue(context: AccountContext, draft: Draft, cause: Cause, now: number): Promise<Issued> {
  if (draft.lines.length === 0) return { writes: closedChargeWrites(context.account, draft.charges, now) };
  const posting = await beginPosting(context, now);
  const invoice = posting.issue(draft, cause);
  await posting.lowerOpenInvoices(invoice);
  return { writes: posting.writes(), invoice };
}

export function currencyFor({ config }: AccountContext, summary: AccountSummary): string {
  return summary.currency ?? config.currency ?? DEFAULT_CURRENCY;
}

/** Beside Zuora there are no invoices, so the charge is left for the vendor. */
export function issueOneOff(context: AccountContext, oneOff: OneOff, currency: string, now: number): Promise<Issued> {
  const draft = draftOneOff(oneOff, currency, context.config.zuora ? 'vendor' : 'invoice', now);
  return issue(context, draft, { at: now, currency, grantId: oneOff.entitlementType && oneOff.id }, now);
}
