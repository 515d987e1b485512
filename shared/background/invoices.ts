import { DEFAULT_CURRENCY } from '../domain/basics/money.ts';
import { hasPassed } from '../domain/basics/time.ts';
import type { Bill } from '../domain/fees/bill.ts';
import { draftBill, isDueWith } from '../domain/ledger/lines.ts';
import { loadSummary } from '../repositories/accounts.ts';
import { closeMeters } from '../repositories/charges/close.ts';
import type { AccountContext } from '../repositories/context.ts';
import { loadBills, takeBill } from '../repositories/invoices/bills.ts';
import { issue } from '../repositories/invoices/issue.ts';
import { loadStatements, takeStatement } from '../repositories/invoices/statements.ts';
import { loadSubscriptions } from '../repositories/plans.ts';
import { loadSubscription } from '../repositories/subscriptions.ts';
import type { Write } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { change, transact } from '../table/write.ts';
import { hasTimeForStep } from './handler.ts';
import { advanceSubscription } from './lifecycle.ts';

/** An invoice, with the removal of the statements that it takes. A deleted subscription bills nothing. */
async function billingWrites(context: AccountContext, bill: Bill, now: number): Promise<Write[]> {
  const { account } = context;
  const subscription = (await loadSubscription(context, bill.subscriptionId))?.record;
  if (!subscription) return [];
  if (bill.usage) await closeMeters(context, subscription.pricedTypes, bill.at);
  const statements = bill.usage ? (await loadStatements(context)).filter(({ value }) => isDueWith(bill, value)) : [];
  const draft = draftBill(
    bill,
    statements.map(({ value }) => value),
  );
  return [
    { check: keys.subscription(account, subscription.id), when: 'attribute_exists(#pk)' },
    ...statements.map((statement) => takeStatement(account, statement)),
    ...(await issue(context, draft, bill, now)).writes,
  ];
}

/** False if no bill waits. */
export function issueNextBill(context: AccountContext): Promise<boolean> {
  return transact(context.table, async (now) => {
    const [oldest] = await loadBills(context);
    const bill = oldest?.bills[0];
    if (!bill) return { writes: [], result: false };
    return { writes: [takeBill(oldest), ...(await billingWrites(context, bill, now))], result: true };
  });
}

/** A refund after a plan's last invoice has no bill to wait for, and gets an invoice of its own. */
function issueLateRefunds(context: AccountContext, subscriptionId: string): Promise<undefined> {
  return change(context.table, async (now) => {
    // In this order: a subscription's last bill is stored by the time that it shows no open month.
    const {
      invoicing,
      planName: plan = '',
      currency = DEFAULT_CURRENCY,
    } = (await loadSubscription(context, subscriptionId))?.record ?? {};
    if (!invoicing || invoicing.month || (await loadBills(context)).length > 0) return [];
    const whole = {
      // Past the run that refunds go on, so that it takes their statements of every month.
      run: invoicing.run + 2,
      monthUntil: now,
      from: now,
      until: now,
      plan,
      minimum: '0',
      usageCredit: '0',
    };
    const bill: Bill = { subscriptionId, number: 0, at: now, currency, biller: 'invoice', fees: [], usage: whole };
    return billingWrites(context, bill, now);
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
