import assert from 'node:assert/strict';
import { sum } from '../../shared/domain/basics/money.ts';
import { assertCount, assertSame, idsOf } from './findings.ts';

/** Once everything has ended: Zuora has each charge once, and has each paid subscription created and cancelled. */
export async function auditZuora(books, { check }, zuora) {
  const charges = books.flatMap((book) => book.charges);
  const usage = zuora.usage();
  await check('charges at Zuora', () => {
    const keys = usage.map(({ UniqueKey }) => UniqueKey);
    assertSame(keys, idsOf(charges));
    const [theirs, ours] = [usage.map(({ Quantity }) => Quantity), charges.map(({ amount }) => amount)];
    assertCount('dollars of usage', sum(theirs).toFixed(), sum(ours).toFixed());
  });

  const paid = books.flatMap(({ ledger }) =>
    [...ledger.subscriptions].flatMap(([id, { terms }]) =>
      terms === 'paid' ? `GB-S-${id.replaceAll('-', '')}-1` : [],
    ),
  );
  const ordered = (kind) => zuora.applied.flatMap((change) => (change.kind === kind ? change.subscription : []));
  const created = ordered('create');
  // A refund in the grace can come after the cancellation, and then needs a subscription of its own.
  const isForRefunds = (number) => {
    const own = usage.filter(({ SubscriptionNumber }) => SubscriptionNumber === number);
    return !paid.includes(number) && own.length > 0 && own.every(({ Quantity }) => Quantity < 0);
  };
  await check('subscriptions created at Zuora', () =>
    assertSame(created, [...paid, ...new Set(created.filter(isForRefunds))]),
  );
  await check('subscriptions cancelled at Zuora', () => assertSame(ordered('cancel'), created));
  const accounts = zuora.applied.filter(({ body }) => body.newAccount).length;
  await check('accounts at Zuora', () => assertCount('accounts created', accounts, books.length));
  await check("Zuora's rules", () => assert.deepEqual(zuora.violations, []));
  return { chargesAtZuora: usage.length };
}
