import type { Amount } from '../basics/money.ts';
import type { Pricing } from '../catalogue/config.ts';

/** Who bills a paid subscription: the vendor's own biller, a cloud we do not report to, or an AWS purchase. */
export type BillingRoute = 'direct' | 'cloud' | `aws:${string}`;

/** Whose bill priced units go on. */
export interface Payer {
  route: BillingRoute;
  /** See `Billing.episode`. */
  episode: number;
  plan?: string;
  /** Absent for US dollars. */
  currency?: string;
  /** Set if the plan has invoices. See `Invoicing.run`. */
  run?: number;
}

export interface Rate extends Pricing, Payer {
  included: number;
  /** The plan's, for as long as the account has set none. */
  budget?: Amount;
  /** In a marketplace's free trial, priced units can be taken and cost nothing. */
  isWaived?: boolean;
  /** Of a quota: an invoice is overdue, so no more priced units can be taken. */
  isOverdue?: boolean;
}
