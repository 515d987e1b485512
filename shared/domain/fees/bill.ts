import type { Amount } from '../basics/money.ts';
import type { Interval } from '../catalogue/config.ts';
import type { Period } from '../catalogue/periods.ts';
import type { BillerName } from '../rating/accrual.ts';

/** A plan's fee for some of a period. */
export interface Fee extends Period {
  plan: string;
  title?: string;
  interval: Interval;
  price: Amount;
  quantity: number;
  /** Of the whole period, in milliseconds. */
  length: number;
  /** The time was paid for and will not be used. */
  isCredit?: boolean;
}

/** A stretch of one month whose usage is due. */
export interface UsageDue extends Period {
  run: number;
  /** The month's own end, which names its statement. */
  monthUntil: number;
  plan: string;
  /** Both are prorated already. */
  minimum: string;
  usageCredit: string;
}

/**
 * What falls due at one instant. It commits with the change that causes it, and background work makes an invoice of
 * it and of the usage that it names. So an invoice is the same however late that work is.
 */
export interface Bill {
  subscriptionId: string;
  /** Counts the subscription's bills, from 1. */
  number: number;
  at: number;
  currency: string;
  biller: BillerName;
  fees: Fee[];
  usage?: UsageDue;
}
