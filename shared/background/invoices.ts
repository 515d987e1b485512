import { hasPassed } from '../domain/basics/time.ts';
import { lateRefundsBill } from '../domain/ledger/draft.ts';
import { loadSummary } from '../repositories/accounts.ts';
import type { AccountContext } from '../repositories/context.ts';
import { loadBills } from '../repositories/invoices/bills.ts';
import { billingWrites, issueNextBill } from '../repositories/invoices/next-bill.ts';
import { loadStatements } from '../repositories/invoices/statements.ts';
import { loadSubscriptions } from '../repositories/plans.ts';
import { loadSubscription } from '../repositories/subscriptions.ts';
import { change } from '../table/write.ts';
import { hasTimeForStep } from './handler.ts';
import { advanceSubscription } from './lifecycle.ts';

function issueLateRefunds(context: AccountContext, subscriptionId: string): Promise<undefined> {
  return change(context.table, async (now) => {
    // In this order: a subscription's last bill is stored by the time that it shows no open month.
    const source = await loadSubscription(context, subscriptionId);
    const bill = source && lateRefundsBill(source.record, now);
    return bill && (await loadBills(context)).length === 0 ? billingWrites(context, bill, now) : [];
  });
}

/** Issues an account's invoices in the order in which they fell due. */
export async function issueInvoices(context: AccountContext): Promise<number | undefined> {
  // Their bills may be older than those that are stored.
  for (const { record, dueAt } of await loadSubscriptions(context, (await loadSummary(context)).plans))
    if (record.invoicing && hasPassed(dueAt, Date.now())) await advanceSubscription(context, record.id);
  do if (!hasTimeForStep(context.table)) return Date.now();
  while (await issueNextBill(context));

  const statements = await loadStatements(context);
  for (const id of new Set(statements.map(({ value }) => value.subscriptionId))) await issueLateRefunds(context, id);
  return undefined;
}
