import { Problem } from '../../domain/basics/problem.ts';
import type { Bill } from '../../domain/fees/bill.ts';
import { draftBill, isDueWith } from '../../domain/ledger/draft.ts';
import { entryOfBill } from '../../domain/ledger/history.ts';
import type { Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { transact } from '../../table/write.ts';
import { closeMeters } from '../charges/close.ts';
import type { AccountContext } from '../context.ts';
import { loadSubscription } from '../subscriptions.ts';
import { loadBills, takeBill } from './bills.ts';
import { uninvoicedWrites } from './history.ts';
import { issue } from './issue.ts';
import { loadMonths } from './months.ts';
import { loadStatements, takeStatement } from './statements.ts';

/** An invoice, with the removal of the statements that it takes. A deleted subscription bills nothing. */
export async function billingWrites(context: AccountContext, bill: Bill, now: number): Promise<Write[]> {
  const { account } = context;
  const subscription = (await loadSubscription(context, bill.subscriptionId))?.record;
  if (!subscription) return [];
  const hasUsage = bill.usage && subscription.pricedTypes.length > 0;
  if (hasUsage) await closeMeters(context, subscription.pricedTypes, bill.at);
  const statements = hasUsage ? (await loadStatements(context)).filter(({ value }) => isDueWith(bill, value)) : [];
  const hasMonth =
    statements.length > 0 || Number(bill.usage?.minimum ?? 0) !== 0 || Number(bill.usage?.usageCredit ?? 0) !== 0;
  const invoiced = hasMonth ? await loadMonths(context, subscription.id) : undefined;

  const draft = draftBill(
    bill,
    statements.map(({ value }) => value),
    invoiced?.months ?? {},
  );
  const entry = entryOfBill(bill, draft.monthAmounts);
  const { writes, invoice } = await issue(context, draft, { ...bill, entry }, now);
  return [
    { check: keys.subscription(account, subscription.id), when: 'attribute_exists(#pk)' },
    ...statements.map((statement) => takeStatement(account, statement)),
    ...(invoiced?.save(draft.months) ?? []),
    ...writes,
    ...(invoice ? [] : uninvoicedWrites(account, bill, entry)),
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

/** Leaves none waiting, or fails as unavailable when the function's time is up. */
export async function issueWaitingBills(context: AccountContext): Promise<void> {
  while (await issueNextBill(context))
    if (context.table.timeLeft() <= 0)
      throw new Problem('unavailable', { reason: 'Earlier invoices are still being issued' });
}
