import type { Audited, Label, Metadata } from '../audit/metadata.ts';
import type { Periods, Terms } from '../catalogue/config.ts';
import type { Months } from '../catalogue/periods.ts';
import type { Invoicing, UnusedTime } from '../fees/invoicing.ts';
import type { BillingRoute } from '../rating/rate.ts';
import type { PlanCopy } from './plan-copy.ts';
import type { Withheld } from './proration.ts';
import type { AskedEnd, Waiting } from './waiting.ts';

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
interface PublishedFields {
  version: '1.0' | '1.1' | '1.2';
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

export interface SubscriptionView extends PublishedFields, Periods {
  type: 'application/astra-subscription';
  id: string;
  terms: Terms;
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

/** The base plan, or an add-on. */
export interface HeldPlan extends PlanCopy {
  waiting?: Waiting;
  withheld?: Withheld;
}

/** How it was ended. One that runs out by itself has none. */
export interface End extends AskedEnd {
  at: number;
  unusedTime: UnusedTime;
  /** The end of the period in which it was cut short. */
  resumableUntil?: number;
}

/** What is held. What waits is with the plan that it concerns. */
interface Held {
  base: HeldPlan;
  addOns?: HeldPlan[];
  planAppliedAt: number;
  /** From the instant at which it first had a plan with an interval. */
  months?: Months;
  /** That instant. Absent in format 2. */
  monthsSince?: number;
  /** How often it has gone from trial to paid terms, each of which starts its counts afresh. */
  upgrades?: number;
  /** The routes on which a customer took the base plan. Absent if the vendor or a marketplace did. */
  takenOn?: 'plans' | 'subscriptions';
  purchase?: Purchase;
  end?: End;
}

/** What was charged, and by whom. */
interface Billed {
  /** Absent for US dollars. */
  currency?: string;
  billing?: Billing;
  invoicing?: Invoicing;
  /** The latest episode that is owed a subscription in Zuora, even if it has ended. */
  zuora?: { episode: number; since: number; refused?: boolean };
  /** Invoices that are overdue and bought nothing that could be taken back. Until they are settled it has no priced units. */
  overdue?: { invoiceId: string; since: number }[];
  /** Every type that it has ever priced: their meters may hold its accruals. */
  pricedTypes: string[];
}

export interface Subscription extends Held, Billed, PublishedFields, BillTo, Audited {
  id: string;
  product: string;
  productVersion: string;
  /** The due time of the last reminder sent. */
  remindedAt?: number;
  expiryAnnounced?: boolean;
}

export function isCloud(marketplace: string | undefined): marketplace is Cloud {
  return marketplace !== undefined && marketplace !== 'netapp';
}

/** A marketplace's subscription has no fee, minimum or invoice: the listing has those. */
export function hasFees({ purchase, marketplace }: Subscription): boolean {
  return !purchase && !isCloud(marketplace);
}

export function labelValue(labels: readonly Label[], name: string): string | undefined {
  return labels.find((label) => label.name === name)?.value;
}

export function heldPlansOf({ base, addOns = [] }: Subscription): HeldPlan[] {
  return [base, ...addOns];
}

/** Names one of a subscription's plans: an add-on by its name, and the base plan by none. */
export type AddOnName = string | undefined;

export function addOnNameOf({ base }: Subscription, held: HeldPlan): AddOnName {
  return held === base ? undefined : held.planName;
}

export function heldPlanIn({ base, addOns }: Subscription, addOn: AddOnName): HeldPlan | undefined {
  return addOn === undefined ? base : addOns?.find(({ planName }) => planName === addOn);
}

/** Replaces, adds or removes an add-on. */
export function withAddOn(subscription: Subscription, name: string, held: HeldPlan | undefined): Subscription {
  const { addOns: old = [] } = subscription;
  const index = old.findIndex(({ planName }) => planName === name);
  const addOns = old.toSpliced(index < 0 ? old.length : index, 1, ...(held ? [held] : []));
  return { ...subscription, addOns: addOns.length > 0 ? addOns : undefined };
}

export function withHeldPlan(subscription: Subscription, addOn: AddOnName, held: HeldPlan): Subscription {
  return addOn === undefined ? { ...subscription, base: held } : withAddOn(subscription, addOn, held);
}

export function withEachPlan(subscription: Subscription, edit: (held: HeldPlan) => HeldPlan): Subscription {
  return { ...subscription, base: edit(subscription.base), addOns: subscription.addOns?.map(edit) };
}

/** A customer, not the vendor, started its paid terms. */
export function isSelfServed({ takenOn, base }: Subscription): boolean {
  return takenOn !== undefined && base.terms === 'paid';
}
