import { nextClosing, settle } from '../../domain/metering/settle.ts';
import { chargeOf, isKept } from '../../domain/rating/charge.ts';
import { transact } from '../../table/write.ts';
import type { AccountContext } from '../context.ts';
import { wakeInvoices } from '../invoices/bills.ts';
import { statementWrites } from '../invoices/statements.ts';
import { loadMeter, type StoredMeter } from '../meters/read.ts';
import { meterWrites } from '../meters/write.ts';
import { closedChargeWrites } from './charges.ts';

/** Each takes up to four of a transaction's 100 items. */
const CHARGES_AT_ONCE = 24;

export interface Closing {
  /** Saves the first read. */
  known?: StoredMeter;
  /** No usage may be dated before this afterwards, even by a function whose clock is behind. */
  through?: number;
}

/** Moves a meter's closed accruals out into charges. */
export async function closeMeter(
  context: AccountContext,
  type: string,
  { known, through = 0 }: Closing = {},
): Promise<void> {
  const { table, account, config } = context;
  const reads = known ? [known] : [];
  for (let hasMore = true; hasMore; ) {
    hasMore = await transact(table, async (now) => {
      const read = reads.pop() ?? (await loadMeter(context, type));
      const settled = settle(read.meter, Math.max(now, through), config);
      const closed = settled.accruals.filter(({ biller }) => biller).slice(0, CHARGES_AT_ONCE);
      const meter = { ...settled, accruals: settled.accruals.filter((accrual) => !closed.includes(accrual)) };
      if (closed.length === 0 && read.meter.asOf >= through && nextClosing(meter, config) === read.closeAt)
        return { writes: [], result: false };

      const statements = await statementWrites(context, type, closed);
      const charges = closed.map((accrual) => ({
        ...chargeOf(type, accrual),
        sheet: statements.statementIds.get(accrual),
      }));
      // A refund may come after its plan's last bill.
      const hasRefund = [...statements.statementIds.keys()].some(({ units }) => BigInt(units) <= 0n);
      const writes = [
        ...meterWrites(context, read, meter, now),
        ...closedChargeWrites(account, charges.filter(isKept), now),
        ...statements.writes,
        ...(hasRefund ? [wakeInvoices(account, now)] : []),
      ];
      return { writes, result: meter.accruals.some(({ biller }) => biller) };
    });
  }
}

/** After this, all that has closed of these types is a charge. */
export async function closeMeters(context: AccountContext, types: readonly string[], through?: number): Promise<void> {
  for (const type of types) await closeMeter(context, type, { through });
}
