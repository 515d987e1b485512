import { randomUUID } from 'node:crypto';
import { addGrant as operation } from '../../shared/api/grants.ts';
import { chronologicalUuid } from '../../shared/domain/basics/ids.ts';
import { addGrant, showGrant } from '../../shared/domain/grants/grant.ts';
import { route } from '../../shared/http/route.ts';
import { loadSummary } from '../../shared/repositories/accounts.ts';
import { grantWrites } from '../../shared/repositories/grants.ts';
import { currencyFor, issueOneOff } from '../../shared/repositories/invoices/issue.ts';
import { transactOnce } from '../../shared/table/receipts.ts';

export const handler = route(operation, (call) =>
  transactOnce(call, async (now) => {
    const added = addGrant(chronologicalUuid(now, 0, randomUUID()), call.body, { ...call, now });
    const { id, entitlementType, quantity, price: amount = 0 } = added.record;
    const summary = await loadSummary(call);
    const currency = Number(amount) > 0 ? currencyFor(call, summary) : undefined;
    const sale = { id, amount, entitlementType, description: `${quantity} ${entitlementType}` };
    const writes = [
      ...(await grantWrites(call, { ...added, summary }, now, { currency })),
      ...(currency ? (await issueOneOff(call, sale, currency, now)).writes : []),
    ];
    return { writes, result: { body: showGrant(added.record, { counts: {} }) } };
  }),
);
