// What a product sends all day. Meters are shared by all clients.
import assert from 'node:assert/strict';
import { assertCount } from './findings.ts';
import { noteUsage, refusal, TYPES } from './ledger.ts';
import { fixedLimit } from './price-list.ts';
import { pick } from './random.ts';

const QUANTITIES = {
  'api-calls': [1, 40, 300],
  reports: [1, 2, 3],
  messages: [1, 2, 5],
  exports: [1, 2, 5],
  renders: [1, 2, 5],
  tokens: [1, 2, 3],
};
const BATCHED = ['api-calls', 'messages'];
const LISTS = ['listSubscriptions', 'listEntitlements', 'listCharges', 'listEvents', 'listInvoices'];

/** Returns a function that records usage, judges the answer, notes it, and tells whether it was taken. */
export function recorder({ client, now, count }) {
  return async (ledger, entitlementType, change) => {
    const [began, quantity] = [now(), change.quantity ?? -change.refund];
    const answer = await client
      .account(ledger.id)
      .recordUsage({ entitlementType, ...change })
      .catch((error) => refusal(409)(error) ?? { ...error.details, isRefused: true });
    const { used, limit, remaining, isRefused } = answer;
    if (!isRefused) noteUsage(ledger, entitlementType, quantity, began, now());
    count(isRefused ? 'usageRefusals' : change.refund ? 'refunds' : 'usageRecords');

    const what = `${entitlementType} of ${ledger.id}`;
    assertCount(`as the limit on ${what}`, limit, fixedLimit(ledger, entitlementType) ?? limit);
    if (isRefused) {
      const hasNoRoom = quantity > 0 ? remaining >= 0 && quantity > remaining : used + quantity < 0;
      assert.ok(hasNoRoom, `${quantity} ${what} were refused, with ${used} used and ${remaining} left`);
    } else if (quantity > 0 && limit >= 0 && !BATCHED.includes(entitlementType)) {
      // What a batch took past the limit stays in `used`, even once a grant has made new room.
      assert.ok(Math.max(used, quantity) <= limit, `${quantity} more ${what} made ${used}, past the limit of ${limit}`);
    }
    return !isRefused;
  };
}

export function usageActions(context) {
  const { client, ledgers, random, now, count } = context;
  const record = recorder(context);

  return {
    check: (_, api) => api.checkAccess(pick(random, TYPES)),
    list: (_, api) => api[pick(random, LISTS)]({ limit: 10 }).next(),
    use(ledger) {
      const type = pick(random, TYPES);
      return record(ledger, type, { quantity: pick(random, QUANTITIES[type] ?? [1, 1, 2, 3, -1, -2]) });
    },
    refund: (ledger) => record(ledger, pick(random, Object.keys(QUANTITIES)), { refund: pick(random, [1, 2]) }),
    crowd: () => record(ledgers[0], 'tokens', random() < 0.1 ? { refund: 2 } : { quantity: pick(random, [1, 2, 3]) }),
    async batch() {
      const began = now();
      const chosen = [pick(random, ledgers), pick(random, ledgers)];
      const records = Array.from({ length: 8 }, () => ({
        accountID: pick(random, chosen).id,
        entitlementType: pick(random, BATCHED),
        quantity: pick(random, [1, 7, 20]),
      }));
      assert.deepEqual(await client.recordBatch(records), { recorded: records.length });
      for (const { accountID, entitlementType, quantity } of records) {
        const ledger = chosen.find(({ id }) => id === accountID);
        noteUsage(ledger, entitlementType, quantity, began, now());
      }
      count('batches');
    },
  };
}
