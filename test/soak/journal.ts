import { contentOf } from '../../shared/table/item.ts';

/** Notes each commit of an account's book, with the invoices in it, as the table takes it. By account and revision. */
export function keepJournals(proxy) {
  const journals = new Map();
  proxy.onApplied = ({ input }) => {
    const items = (input.TransactItems ?? []).flatMap(({ Put }) => Put?.Item ?? []);
    const book = items.find(({ sk }) => sk.S === 'BOOK');
    if (!book) return;
    const account = book.pk.S.replace('ACCOUNT#', '');
    const invoices = items.filter(({ sk }) => sk.S.startsWith('INVOICE#'));
    if (!journals.has(account)) journals.set(account, []);
    journals.get(account)[book.revision.N - 1] = invoices.map(({ data }) => contentOf({ data: data.S }).view);
  };
  return journals;
}
