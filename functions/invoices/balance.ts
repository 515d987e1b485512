import { getBalance } from '../../shared/api/invoices.ts';
import { showBalance } from '../../shared/domain/ledger/book.ts';
import { route } from '../../shared/http/route.ts';
import { loadSummary } from '../../shared/repositories/accounts.ts';
import { loadBook } from '../../shared/repositories/invoices/book.ts';
import { currencyFor } from '../../shared/repositories/invoices/issue.ts';

export const handler = route(getBalance, async (call) => {
  const [{ book }, summary] = await Promise.all([loadBook(call), loadSummary(call)]);
  return { body: showBalance(book, currencyFor(call, summary)) };
});
