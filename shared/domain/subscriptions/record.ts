import type { Audited, Label, Metadata } from '../audit/metadata.ts';
import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { Periods, Terms } from '../catalogue/config.ts';
import type { Months } from '../catalogue/periods.ts';
import type { BillingRoute } from '../rating/rate.ts';
import type { HeldPlan } from './held-plan.ts';
import type { Invoicing } from './invoicing.ts';

export const RESERVED_LABEL_PREFIX = 'grantbook/';
export const PLAN_LABEL = 'grantbook/plan';
export const ZUORA_ACCOUNT_LABEL = 'grantbook/zuora-account';

export type Cloud = 'aws' | 'azure' | 'gcp';
export type Status = 'active' | 'inactive';
export type OnboardStatus = 'not started' | 'in progress' | 'success' | 'failed';

export interface PaymentAddress {
  addressCountry: string;
  addressLocality: string;
  addressRegion: string;
  postalCode: string;
  streetAddress1: string;
  streetAddress2?: string;
}

/** Stored for the biller. These appear in no answer, event or log. */
export interface BillTo {
  paymentFirstName?: string;
  paymentLastName?: string;
  paymentAddress?: PaymentAddress;
}

/** The fields that are stored and shown as they were sent. */
interface PlainFields extends Periods {
  version: '1.0' | '1.1' | '1.2';
  terms: Terms;
  customerProfileID: string;
  paymentProfileID: string;
  paymentExpiry?: string;
  purchaseOrderNumber?: string;
  licenseSN?: string;
  marketplace?: 'netapp' | Cloud;
  onboardStatus: OnboardStatus;
}

/** The published names for two types' limits and prices. */
export const PUBLISHED_TYPES = [
  { type: 'apps', limit: 'appLimit', cost: 'costPerAppUnit' },
  { type: 'namespaces', limit: 'namespaceLimit', cost: 'costPerNamespaceUnit' },
] as const;

export interface SubscriptionView extends PlainFields {
  type: 'application/astra-subscription';
  id: string;
  status: Status;
  appLimit: number;
  namespaceLimit: number;
  costPerAppUnit: number;
  costPerNamespaceUnit: number;
  metadata: Metadata;
}

export type SubscriptionRequest = Partial<Omit<SubscriptionView, 'metadata'>> &
  BillTo & { metadata?: { labels?: Label[] } };

/** Units that a marketplace contract gives beside the plan. */
export interface ContractItem {
  type: string;
  limit: number;
  expiresAt?: number;
}

/** The marketplace record that drives a subscription. */
export interface Purchase {
  recordId: string;
  planId?: string;
  contract?: boolean;
  endsAt?: number;
  meteredByAws: boolean;
  freeTrial?: boolean;
  items: ContractItem[];
}

/** The latest unbroken stretch of being paid, active and billed one way. */
export interface Billing {
  /** Counts such stretches, so that the charges of one never run into the next. */
  episode: number;
  route: BillingRoute;
  since: number;
  endedAt?: number;
}

export interface Subscription extends PlainFields, HeldPlan, BillTo, Audited {
  id: string;
  product: string;
  productVersion: string;
  planAppliedAt: number;
  addOns?: HeldPlan[];
  /** From the instant at which it first had a plan with an interval. */
  months?: Months;
  /** Absent for US dollars. */
  currency?: string;
  invoicing?: Invoicing;
  /** A customer took its plan through the plan routes. */
  isCustomersChoice?: boolean;
  /** The end that was asked for has no grace. */
  hasNoGrace?: boolean;
  /** The end of the period in which it was cut short. */
  resumableUntil?: number;
  cancelledAt?: number;
  /** How often it has gone from trial to paid terms, each of which starts its counts afresh. */
  upgrades?: number;
  /** A customer, not the vendor, started its paid terms. */
  selfServed?: boolean;
  purchase?: Purchase;
  billing?: Billing;
  /** The latest episode that is owed a subscription in Zuora, even if it has ended. */
  zuora?: { episode: number; since: number; refused?: boolean };
  /** Every type that it has ever priced: their meters may hold its accruals. */
  pricedTypes: string[];
  /** The due time of the last reminder sent. */
  remindedAt?: number;
  expiryAnnounced?: boolean;
}

export function isCloud(marketplace: string | undefined): marketplace is Cloud {
  return marketplace !== undefined && marketplace !== 'netapp';
}

export function labelValue(labels: readonly Label[], name: string): string | undefined {
  return labels.find((label) => label.name === name)?.value;
}

export function heldPlansOf(subscription: Subscription): HeldPlan[] {
  return [subscription, ...(subscription.addOns ?? [])];
}

function periodEnd({ subscriptionPeriod }: Periods, from: number): number | undefined {
  return subscriptionPeriod < 0 ? undefined : from + subscriptionPeriod * DAY;
}

/** When the plan that it has now runs out. */
export function planRunsOutAt(subscription: Subscription): number | undefined {
  return earliest([periodEnd(subscription, subscription.planAppliedAt), subscription.purchase?.endsAt]);
}

/** When it runs out unless it is cancelled first. Another plan that waits takes over if it comes in time. */
export function runsOutAt(subscription: Subscription): number | undefined {
  const [end, { next, planName }] = [planRunsOutAt(subscription), subscription];
  const takesOver = next && next.plan.planName !== planName && (end === undefined || next.at <= end);
  return takesOver ? periodEnd(next.plan, next.at) : end;
}

export function endsAt(subscription: Subscription): number | undefined {
  return subscription.cancelledAt ?? earliest([runsOutAt(subscription), subscription.leavesAt]);
}

export function isActive(subscription: Subscription, now: number): boolean {
  return subscription.cancelledAt === undefined && !hasPassed(endsAt(subscription), now);
}
