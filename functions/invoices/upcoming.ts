import { listUpcomingInvoices } from '../../shared/api/invoices.ts';
import { contentFor } from '../../shared/domain/ledger/invoice.ts';
import { upcomingBill } from '../../shared/domain/ledger/upcoming.ts';
import { route } from '../../shared/http/route.ts';
import { loadBook } from '../../shared/repositories/invoices/book.ts';
import { loadUnbilled } from '../../shared/repositories/invoices/statements.ts';
import { loadPlans } from '../../shared/repositories/plans.ts';

export const handler = route(listUpcomingInvoices, async (call) => {
  const now = Date.now();
  const [{ inForce }, unbilled, { book }] = await Promise.all([
    loadPlans(call, now),
    loadUnbilled(call),
    loadBook(call),
  ]);
  const upcoming = inForce.flatMap((one) => upcomingBill(one, unbilled, call.config, now) ?? []);
  let { credit } = book;
  const items = upcoming
    .sort((a, b) => a.bill.at - b.bill.at)
    .map(({ bill, lines }) => {
      const made = contentFor(lines, bill, credit);
      credit = made.credit;
      return made.content;
    });
  return { body: { items } };
});
