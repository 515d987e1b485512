import { refundInvoice } from '../../shared/api/invoices.ts';
import { found, route } from '../../shared/http/route.ts';
import { loadInvoice } from '../../shared/repositories/invoices/invoices.ts';
import { refundWrites } from '../../shared/repositories/invoices/refund.ts';
import { transactOnce } from '../../shared/table/receipts.ts';

export const handler = route(refundInvoice, (call) =>
  // The same key on another invoice is another request.
  transactOnce({ ...call, body: { ...call.body, id: call.id } }, async (now) => {
    const { writes, result } = await refundWrites(call, found(call, await loadInvoice(call, call.id)), call.body, now);
    return { writes, result: { body: result } };
  }),
);
