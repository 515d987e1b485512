import { markInvoice } from '../../shared/api/invoices.ts';
import { Problem } from '../../shared/domain/basics/problem.ts';
import { checkBodyId, checkPreconditions } from '../../shared/http/preconditions.ts';
import { found, route } from '../../shared/http/route.ts';
import { loadInvoice } from '../../shared/repositories/invoices/invoices.ts';
import { closingInvoiceWrites } from '../../shared/repositories/invoices/settle.ts';
import { releasePricedUnits } from '../../shared/repositories/payments/take-back.ts';
import { transact } from '../../shared/table/write.ts';

export const handler = route(markInvoice, async (call) => {
  const invoice = await transact(call.table, async (now) => {
    const read = found(call, await loadInvoice(call, call.id));
    checkBodyId(call);
    checkPreconditions(call.preconditions, read.value.view);
    const { view, collection } = read.value;
    if (view.state === 'open' && now < (collection?.chargingUntil ?? now))
      throw new Problem('unavailable', { reason: 'The invoice is being charged at this moment' });
    return { writes: await closingInvoiceWrites(call, read, call.body.state, now), result: read.value };
  });
  await releasePricedUnits(call, invoice);
  return undefined;
});
