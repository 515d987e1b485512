// What happens after the load, with no more faults.
import { DAY, HOUR } from '../../shared/domain/basics/time.ts';
import { inParallel } from '../../shared/runtime/parallel.ts';
import { auditCharges, auditSources, auditUsage, whole } from './audit-account.ts';
import { auditDirectory } from './audit-directory.ts';
import { failARefund, useLastUnits } from './script.ts';

const AT_ONCE = 4;

/** Each hour lets leases run out and failed jobs fall due. Work can outlast the wait for one answer. */
async function catchUp({ victim, biller }, first = HOUR) {
  for (const step of [first, HOUR]) {
    await biller.catchUp?.();
    const instant = victim.now + step;
    await victim.settleAt(instant).catch(() => victim.settleAt(instant));
  }
}

async function readBooks({ client, ledgers, taleLedgers, journals }) {
  const books = [...ledgers, ...taleLedgers].map((ledger) => ({ ledger, journal: journals.get(ledger.id) ?? [] }));
  await inParallel(books, AT_ONCE, async (book) => {
    const api = client.account(book.ledger.id);
    Object.assign(book, { plans: await api.listPlans(), invoices: await whole(api, 'listInvoices') });
  });
  return books;
}

async function endEverything(api, { isShopper, subscriptions }) {
  if (isShopper) return api.setPlan('free', { when: 'now' });
  for (const [id, { status }] of subscriptions)
    if (status === 'active') await api.modifySubscription(id, { status: 'inactive' });
}

/** Audits the accounts as the load left them, ends every plan, and audits the money. Returns what it counted. */
export async function audit(run) {
  const { client, ledgers, taleLedgers, victim, biller, findings, report } = run;
  const checkOf = (place) => (what, test) => findings.check(`${place}: ${what}`, test);

  await catchUp(run, DAY);
  report('Background work has caught up.');
  await inParallel(ledgers, AT_ONCE, async (ledger) => {
    for (const auditOne of [auditSources, auditUsage])
      await auditOne(client.account(ledger.id), ledger, victim.now, checkOf(ledger.id));
  });
  await inParallel(taleLedgers, AT_ONCE, (ledger) =>
    auditSources(client.account(ledger.id), ledger, victim.now, checkOf(ledger.id)),
  );
  await auditDirectory(client, await readBooks(run), checkOf('after the load'));

  report('The accounts are audited. Ending every plan.');
  await useLastUnits(run);
  await failARefund(run);
  await biller.aroundTheEnd(() =>
    inParallel(ledgers, AT_ONCE, (ledger) => endEverything(client.account(ledger.id), ledger)),
  );
  await catchUp(run);
  const books = await readBooks(run);
  await auditDirectory(client, books, checkOf('at the end'));
  await inParallel(books, AT_ONCE, async (book) => {
    const api = client.account(book.ledger.id);
    Object.assign(book, { charges: await whole(api, 'listCharges'), balance: await api.getBalance() });
    book.alarms = (await whole(api, 'listEvents')).filter(({ name }) => name === 'payment.blocked');
    await auditCharges(book, checkOf(book.ledger.id));
  });
  return {
    books,
    counts: { charges: books.flatMap(({ charges }) => charges).length, ...(await biller.audit(books, findings)) },
  };
}
