// Types only, so that the client's code takes in neither the schemas nor zod.

import type * as z from 'zod/mini';
import type { access } from '../api/schemas/access.ts';
import type { usageRecord } from '../api/schemas/batch.ts';
import type { charge, chargeToInvoice } from '../api/schemas/charge.ts';
import type { listedAccount, summary } from '../api/schemas/directory.ts';
import type { entitlement } from '../api/schemas/entitlement.ts';
import type { evaluation, evaluationRequest } from '../api/schemas/evaluation.ts';
import type { event } from '../api/schemas/event.ts';
import type { grant, newGrant } from '../api/schemas/grant.ts';
import type { historyQuery, usageDay } from '../api/schemas/history.ts';
import type {
  accountInvoice,
  balance,
  invoice,
  invoiceLine,
  newInvoice,
  newRefund,
  upcomingInvoice,
} from '../api/schemas/invoice.ts';
import type { license, licenseChange, newLicense } from '../api/schemas/license.ts';
import type { marketplaceRecord } from '../api/schemas/marketplace.ts';
import type { checkoutRequest, stripePage } from '../api/schemas/payment.ts';
import type { accountPlan, listedPlan, planChange, priceList } from '../api/schemas/plan.ts';
import type { profile, profileChange } from '../api/schemas/profile.ts';
import type { newSubscription, subscription, subscriptionChange } from '../api/schemas/subscription.ts';
import type { usage } from '../api/schemas/usage.ts';

/** The client fills in `type` and `version`. */
type Fields<Schema> = Omit<z.input<Schema>, 'type' | 'version'> &
  Partial<Pick<z.input<Schema>, keyof z.input<Schema> & ('type' | 'version')>>;

export type HistoryQuery = z.input<typeof historyQuery>;
export type UsageDay = z.output<typeof usageDay>;
export type Access = z.output<typeof access>;
export type ListedAccount = z.output<typeof listedAccount>;
export type Summary = z.output<typeof summary>;
export type Plan = z.output<typeof accountPlan>;
export type PlanChange = z.input<typeof planChange>;
export type ListedPlan = z.output<typeof listedPlan>;
export type PriceList = z.output<typeof priceList>;
export type Grant = z.output<typeof grant>;
export type NewGrant = z.input<typeof newGrant>;
export type Invoice = z.output<typeof invoice>;
export type InvoiceLine = z.output<typeof invoiceLine>;
export type AccountInvoice = z.output<typeof accountInvoice>;
export type UpcomingInvoice = z.output<typeof upcomingInvoice>;
export type NewInvoice = z.input<typeof newInvoice>;
export type NewRefund = z.input<typeof newRefund>;
export type Balance = z.output<typeof balance>;
export type CheckoutRequest = z.input<typeof checkoutRequest>;
export type StripePage = z.output<typeof stripePage>;
export type UsageRecord = z.input<typeof usageRecord>;
export type Charge = z.output<typeof charge>;
export type ChargeToInvoice = z.output<typeof chargeToInvoice>;
export type Entitlement = z.output<typeof entitlement>;
export type Evaluation = z.output<typeof evaluation>;
export type EvaluationContext = z.input<typeof evaluationRequest>['context'];
export type Event = z.output<typeof event>;
export type License = z.output<typeof license>;
export type LicenseChange = Fields<typeof licenseChange>;
export type MarketplaceRecord = z.output<typeof marketplaceRecord>;
export type NewLicense = Fields<typeof newLicense>;
export type NewSubscription = Fields<typeof newSubscription>;
export type Profile = z.output<typeof profile>;
export type ProfileChange = z.input<typeof profileChange>;
export type Subscription = z.output<typeof subscription>;
export type SubscriptionChange = Fields<typeof subscriptionChange>;
export type Usage = z.input<typeof usage>;

export interface ListQuery {
  /** Write values into it with `quote`. */
  filter?: string;
  orderBy?: string;
  skip?: number;
  /** The size of each page, not of the whole. */
  limit?: number;
}

export interface AccountQuery extends Pick<ListQuery, 'limit'> {
  plan?: string;
  status?: ListedAccount['status'];
  /** The start of an id, a name or an e-mail address, in any case. */
  search?: string;
}

export interface InvoiceQuery extends Pick<ListQuery, 'limit'> {
  state?: Invoice['state'];
  /** Such as `2040-04`. */
  month?: string;
}
