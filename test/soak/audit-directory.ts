import assert from 'node:assert/strict';
import { Decimal, sum } from '../../shared/domain/basics/money.ts';
import { whole } from './audit-account.ts';
import { assertSame } from './findings.ts';

const STATUSES = ['past-due', 'active', 'trialing'];

const monthlyFeesOf = (plans) =>
  sum(plans.map(({ fee, interval }) => Decimal(fee).times(interval === 'year' ? 1 : 12)))
    .div(12)
    .toFixed(2);
const namesOf = (plans) => [...new Set(plans.map(({ plan }) => plan))].sort();
const statusOf = (plans) => STATUSES.find((status) => plans.some((plan) => plan.status === status));
const entry = (...members) => members.join(' ');

/** A refund lowers its own month's sums, and not those of the invoice that it pays back. */
function monthsOf(invoices) {
  const paidOf = ({ state, amountDue, total, refundOf, payout }) =>
    refundOf && payout !== 'failed' ? total : state === 'paid' ? amountDue : 0;
  const kept = invoices.filter(({ state }) => state !== 'void').map((one) => ({ ...one, paid: paidOf(one) }));
  return Object.entries(Object.groupBy(kept, ({ issuedTimestamp }) => issuedTimestamp.slice(0, 7)))
    .map(([month, own]) => ({
      month,
      invoiced: sum(own.map(({ total }) => total)).toFixed(2),
      paid: sum(own.map(({ paid }) => paid)).toFixed(2),
    }))
    .sort((a, b) => a.month.localeCompare(b.month));
}

/** The lists and the summary, which background work keeps, equal what each account says of itself. */
export async function auditDirectory(client, books, check) {
  const held = books.flatMap(({ plans }) => plans);
  const holdersOf = (name) => books.filter(({ plans }) => namesOf(plans).includes(name)).map(({ ledger }) => ledger.id);
  const invoices = books.flatMap((book) => book.invoices);

  await check('the list of accounts', async () => {
    const listed = await whole(client, 'listAccounts');
    assertSame(
      listed.map(({ accountID, plans, status, monthlyFees }) => entry(accountID, plans.sort(), status, monthlyFees)),
      books.map(({ ledger, plans }) => entry(ledger.id, namesOf(plans), statusOf(plans), monthlyFeesOf(plans))),
    );
  });
  for (const plan of namesOf(held)) {
    await check(`the accounts on ${plan}`, async () => {
      const listed = (await whole(client, 'listAccounts', { plan })).map(({ accountID }) => accountID);
      assertSame(listed, holdersOf(plan));
    });
  }
  await check('the list of all invoices', async () => {
    const named = (list) => list.map(({ id, state, total }) => entry(id, state, total));
    assertSame(named(await whole(client, 'listAllInvoices')), named(invoices));
  });
  await check('the summary', async () => {
    assert.deepEqual(await client.getSummary(), {
      accounts: books.length,
      pastDue: books.filter(({ plans }) => statusOf(plans) === 'past-due').length,
      currency: 'USD',
      monthlyFees: monthlyFeesOf(held),
      plans: namesOf(held).map((plan) => ({
        plan,
        accounts: holdersOf(plan).length,
        monthlyFees: monthlyFeesOf(held.filter((one) => one.plan === plan)),
      })),
      months: monthsOf(invoices),
    });
  });
}
