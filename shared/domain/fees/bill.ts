import type { Period } from '../catalogue/periods.ts';
import type { BillerName } from '../rating/accrual.ts';
import type { BilledFees, FeeChange } from './charged.ts';

/** A stretch of one month whose usage is due. */
export interface UsageDue extends Period {
  run: number;
  /** The month's own end, which names it. */
  monthUntil: number;
  /** How far `minimum` and `usageCredit` reach, which is past `until` where an end has kept them. */
  keptUntil?: Record<'minimum' | 'credit', number>;
  plan: string;
  /** What this stretch adds to the month's. */
  minimum: string;
  usageCredit: string;
}

/**
 * What falls due at one instant. It commits with the change that causes it, and background work makes an invoice of
 * it and of the usage that it names. So an invoice is the same however late that work is.
 */
export interface Bill extends BilledFees {
  subscriptionId: string;
  /** Counts the subscription's bills, from 1. */
  number: number;
  at: number;
  currency: string;
  biller: BillerName;
  /** What its fees follow from, the base plan's first. Absent in format 2. */
  changes?: FeeChange[];
  usage?: UsageDue;
}
