import type { Amount } from '../basics/money.ts';

export type EntitlementKind = 'capacity' | 'quota' | 'flag';
export type Terms = 'trial' | 'paid';
export type PriceUnit = 'minute' | 'hour' | 'day' | 'month';
export type Interval = 'month' | 'year';
export type Reset = 'day' | 'month' | 'year' | 'never';

export interface EntitlementType {
  kind: EntitlementKind;
  /** The quota of which each unit of this type takes `cost`. */
  drawsFrom?: string;
  cost?: number;
}

export interface Tier {
  /** Counts from zero. The last tier has none. */
  upTo?: number;
  price: Amount;
}

export interface Pricing {
  price?: Amount;
  tiers?: Tier[];
  /** How many units a price is for. */
  units?: number;
  /** Each started package of `units` costs the whole price. */
  roundUp?: boolean;
  per?: PriceUnit;
}

export interface PlanEntitlement extends Pricing {
  /** -1 for no limit. */
  limit: number;
  included?: number;
  perQuantity?: boolean;
  reset?: Reset;
  rollover?: number;
  budget?: Amount;
  /** In a subscription's copy: the type's kind when it was sold. */
  kind?: EntitlementKind;
}

/** In days; -1 for none. */
export interface Periods {
  subscriptionPeriod: number;
  gracePeriod: number;
  reminderBeforePeriod: number;
}

export interface Plan extends Periods {
  terms: Terms;
  entitlements: Record<string, PlanEntitlement>;
  zuoraRatePlanId?: string;
  title?: string;
  interval?: Interval;
  /** The fee for one period and a quantity of 1. An add-on's is for a month. */
  price?: Amount;
  minimum?: Amount;
  usageCredit?: Amount;
  addOn?: boolean;
  default?: boolean;
  selfService?: boolean;
}

export type LicenseKey = {
  kty: 'OKP' | 'EC';
  crv: 'Ed25519' | 'P-256';
  x: string;
  y?: string;
};

export interface StaffConfig {
  issuer: string;
  clientId: string;
  group: string;
  groupClaim: string;
  audience?: string;
  scope: string;
  cognitoDomain?: string;
}

export interface IssuerConfig {
  url: string;
  audiences: string[];
  accountClaim: string;
  roleClaim: string;
  scopeClaim?: string;
  serviceClientIds: string[];
}

export interface ZuoraConfig {
  baseUrl: string;
  productRatePlanId: string;
  uom: string;
  /** The tenant's, since Zuora bills by its calendar days. */
  timeZone: string;
  /** For new accounts: the name of one of the tenant's payment terms. */
  paymentTerm: string;
  /** The Authorize.net gateway's name in Zuora. With it, the profile ids become the account's payment method. */
  paymentGateway?: string;
}

export interface StripeConfig {
  /** How long an invoice may stay unpaid before it is overdue. */
  pastDueDays: number;
  automaticTax: boolean;
  /** How many accounts' new invoices go to Stripe in one minute. */
  accountsPerMinute?: number;
  /** Of a stand-in. Absent for Stripe itself. */
  baseUrl?: string;
}

/** Has one of the two. */
export interface DimensionMeaning {
  plan?: string;
  entitlementType?: string;
}

export interface AwsMarketplaceConfig {
  productCode: string;
  /** The listing's usage dimension that is priced at one cent a unit. */
  dimension: string;
  /** The plan that purchases get. */
  plan?: string;
  /** What the listing's contract dimensions stand for, where their names do not say. */
  dimensions?: Record<string, DimensionMeaning>;
}

/** The configuration file, checked and with its defaults filled in. */
export interface Config {
  product: string;
  productVersion: string;
  /** Absent for US dollars. */
  currency?: string;
  /** With `calendar`, a plan's months begin on the first. */
  anchor?: 'start' | 'calendar';
  entitlementTypes: Record<string, EntitlementType>;
  plans: Record<string, Plan>;
  selfService: boolean;
  /** Percentages of a quota's free units. */
  usageAlerts?: number[];
  licenseKeys: LicenseKey[];
  issuer?: IssuerConfig;
  staff?: StaffConfig;
  webhook?: { url: string };
  zuora?: ZuoraConfig;
  stripe?: StripeConfig;
  awsMarketplace?: AwsMarketplaceConfig;
}

/** Looks up a name that a caller chose, which may be `constructor`. */
export function own<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

/** Undefined for a type that nothing can give: one that is not in the file, or that draws from another. */
export function meterKindOf(config: Config, name: string): EntitlementKind | undefined {
  const type = own(config.entitlementTypes, name);
  return type?.drawsFrom === undefined ? type?.kind : undefined;
}

export function defaultPlanOf({ plans }: Config): Plan | undefined {
  return Object.values(plans).find((plan) => plan.default);
}
