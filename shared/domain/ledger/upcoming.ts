import { isSame } from '../basics/canonical.ts';
import type { Config } from '../catalogue/config.ts';
import type { Bill } from '../fees/bill.ts';
import type { Meter } from '../metering/meter.ts';
import { settle } from '../metering/settle.ts';
import { billerOf } from '../rating/accrual.ts';
import type { PlanOutcome } from '../subscriptions/account.ts';
import { catchUp, nextStop } from '../subscriptions/lifecycle.ts';
import type { Subscription } from '../subscriptions/record.ts';
import { draftBill } from './draft.ts';
import type { Line } from './lines.ts';
import type { InvoicedMonths } from './months.ts';
import { type Statement, statementNameOf, withAccrual } from './statement.ts';

/** An account's usage that no invoice has taken yet. */
export interface Unbilled {
  meters: readonly Meter[];
  statements: readonly Statement[];
  /** By subscription. */
  months: ReadonlyMap<string, InvoicedMonths>;
}

export const NOTHING_UNBILLED: Unbilled = { meters: [], statements: [], months: new Map() };

/** The lines that a bill to come would have if nothing more were used. What is held goes on being held. */
export function projectedLines(bill: Bill, { meters, statements, months }: Unbilled, config: Config): Line[] {
  const name = bill.usage && {
    subscriptionId: bill.subscriptionId,
    run: bill.usage.run,
    monthUntil: bill.usage.monthUntil,
  };
  if (!name) return draftBill(bill, [], {}).lines;
  let statement = statements.find(({ id, lines, ...other }) => isSame(other, name));
  for (const meter of meters) {
    for (const accrual of settle(meter, bill.at, config).accruals) {
      if (!isSame(statementNameOf(accrual), name)) continue;
      statement = withAccrual(statement, name, meter.type, {
        ...accrual,
        biller: accrual.biller ?? billerOf(accrual, config),
      });
    }
  }
  return draftBill(bill, statement ? [statement] : [], months.get(bill.subscriptionId) ?? {}).lines;
}

/** The lines that a change would invoice. Bills that were due already are no part of it. */
export function previewLines(
  { stored, changed }: PlanOutcome,
  unbilled: Unbilled,
  config: Config,
  now: number,
): Line[] {
  const bill = changed?.bills?.[stored ? catchUp(stored, config, now).bills.length : 0];
  return bill ? projectedLines({ ...bill, biller: 'invoice' }, unbilled, config) : [];
}

/** A yearly plan's next invoice may be a year off. */
const MOST_STOPS = 16;

/** A subscription's next bill that has any line, or else its next. Undefined if it will have no invoice. */
export function upcomingBill(
  subscription: Subscription,
  unbilled: Unbilled,
  config: Config,
  now: number,
): { bill: Bill; lines: Line[] } | undefined {
  let { record } = catchUp(subscription, config, now);
  let empty: Bill | undefined;
  for (let stops = 0, at = nextStop(record); at !== undefined && stops < MOST_STOPS; stops++, at = nextStop(record)) {
    const passed = catchUp(record, config, at);
    record = passed.record;
    for (const bill of passed.bills.filter(({ biller }) => biller === 'invoice')) {
      const lines = projectedLines(bill, unbilled, config);
      if (lines.length > 0) return { bill, lines };
      empty ??= bill;
    }
  }
  return empty && { bill: empty, lines: [] };
}
