import { Decimal } from '../basics/money.ts';
import { DAY, earliest, HOUR, instantOf, startOf, startOfMonth } from '../basics/time.ts';
import type { ChargeView } from '../rating/charge.ts';

const MAX_QUANTITY = 2_147_483_647;

/** AWS takes the usage of a month until this long into the next. */
const MONTH_END_ALLOWANCE = 6 * HOUR;

export interface OwedCharge {
  account: string;
  charge: ChargeView;
}

/** One hour's total. It is stored before it is sent and never changes: AWS ignores a repeat only if it is identical. */
export interface Report {
  hour: number;
  timestamp: number;
  cents: number;
  /** What is carried on if AWS takes it. */
  remainder: string;
  charges: { account: string; chargeId: string }[];
  outcome?: 'sent' | 'failed';
}

/** What AWS has been told of one purchase. */
export interface Ledger {
  lastHour?: number;
  /** Cents, and fractions of one, that are not yet reported. Below 0 after refunds: AWS takes no negative quantity. */
  carried: string;
  report?: Report;
}

/** The state of a purchase's subscriptions. */
export interface Activity {
  hasEnded: boolean;
  /** Since when one that prices anything has been active. A plain contract's listing takes no usage, not even 0. */
  meteredSince?: number;
}

export const EMPTY_LEDGER: Ledger = { carried: '0' };

function hourOf({ fromTimestamp, untilTimestamp }: ChargeView): number {
  return startOf(HOUR, Math.max(instantOf(fromTimestamp), instantOf(untilTimestamp) - 1));
}

/** The first hour of an active purchase that AWS would still take. */
function firstOpenHour(activeSince: number, now: number): number {
  return startOf(HOUR, Math.max(activeSince, now - DAY + HOUR));
}

/**
 * The next report, and when it may be fixed: once its hour is over, or at once for a purchase that has ended.
 * AWS takes one record an hour, so a charge whose hour has been reported goes into the next.
 */
export function nextReport(
  { lastHour, carried }: Ledger,
  owed: readonly OwedCharge[],
  { hasEnded, meteredSince }: Activity,
  now: number,
): { report: Report; dueAt: number } | undefined {
  const hours = owed.map(({ charge }) => hourOf(charge));
  if (meteredSince !== undefined) hours.push(firstOpenHour(meteredSince, now));
  if (hours.length === 0) return undefined;
  const hour = Math.max(Math.min(...hours), lastHour === undefined ? 0 : lastHour + HOUR);
  const included = owed.filter(({ charge }) => hourOf(charge) <= hour);
  const total = included.reduce((sum, { charge }) => sum.plus(Decimal(charge.amount).times(100)), Decimal(carried));
  const cents = Math.max(0, Math.min(MAX_QUANTITY, total.round(0, Decimal.roundDown).toNumber()));
  const began = earliest(included.map(({ charge }) => instantOf(charge.fromTimestamp))) ?? meteredSince ?? hour;
  const report = {
    hour,
    // Not before the usage began, which in the first hour is when the licence did.
    timestamp: Math.max(hour, began),
    cents,
    remainder: total.minus(cents).toFixed(),
    charges: included.map(({ account, charge }) => ({ account, chargeId: charge.id })),
  };
  return { report, dueAt: hasEnded ? hour : hour + HOUR };
}

export function isWithinWindow({ timestamp }: Report, now: number): boolean {
  return now < Math.min(timestamp + DAY, startOfMonth(timestamp, 1) + MONTH_END_ALLOWANCE);
}
