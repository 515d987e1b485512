import type { Charge } from '../domain/rating/charge.ts';
import { leaveOutbox } from '../repositories/charges/charges.ts';
import { loadBills } from '../repositories/invoices/bills.ts';
import { loadStatements } from '../repositories/invoices/statements.ts';
import { contentOf } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { queryPages } from '../table/read.ts';
import { change } from '../table/write.ts';
import { hasTimeForStep, inAccount } from './handler.ts';

const CHARGES_AT_ONCE = 50;

/** Removes a deleted subscription's charges. Until it has, lists hide them because this job exists. */
export const purgeCharges = inAccount(async (context, subscriptionId) => {
  const { table, account } = context;
  for (const { key, bills } of await loadBills(context))
    if (bills[0]?.subscriptionId === subscriptionId) await change(table, async () => [{ delete: key }]);
  for (const { value: statement } of await loadStatements(context))
    if (statement.subscriptionId === subscriptionId)
      await change(table, async () => [{ delete: keys.statement(account, statement) }]);

  for await (const page of queryPages(table, keys.charge(account))) {
    const charges = page.map(contentOf<Charge>).filter(({ view }) => view.subscriptionID === subscriptionId);
    while (charges.length > 0) {
      if (!hasTimeForStep(table)) return Date.now();
      const batch = charges.splice(0, CHARGES_AT_ONCE);
      await change(table, async () =>
        batch.flatMap((charge) => [{ delete: keys.charge(account, charge.view.id) }, ...leaveOutbox(account, charge)]),
      );
    }
  }
  return undefined;
});
