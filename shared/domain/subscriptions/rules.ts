import { type Label, labelFaults } from '../audit/metadata.ts';
import { isSame } from '../basics/canonical.ts';
import { type Fault, fieldProblem, refuseFaults } from '../basics/problem.ts';
import type { Config, Terms } from '../catalogue/config.ts';
import { isLimit, isPrice, LIMIT_RULE, PRICE_RULE } from '../catalogue/values.ts';
import {
  isCloud,
  PUBLISHED_TYPES,
  RESERVED_LABEL_PREFIX,
  type Subscription,
  type SubscriptionRequest,
} from './record.ts';

const MAX_PERIOD_DAYS = 36_500;
export const PERIOD_RULE = `Must be -1, or a whole number of days from 0 to ${MAX_PERIOD_DAYS}`;

const PERIODS = ['subscriptionPeriod', 'gracePeriod', 'reminderBeforePeriod'] as const;
const PROFILE_IDS = ['customerProfileID', 'paymentProfileID'] as const;
const VENDOR_FIELDS = [
  ...PUBLISHED_TYPES.flatMap(({ limit, cost }) => [limit, cost]),
  ...PERIODS,
  'onboardStatus',
] as const;

/** The terms that an account has ever had, deleted subscriptions included. */
export type TermsHistory = Partial<Record<Terms, boolean>>;

export function isReserved(label: Label): boolean {
  return label.name.startsWith(RESERVED_LABEL_PREFIX);
}

export function isRemoval(label: Label): boolean {
  return isReserved(label) && label.value === '';
}

/** Refuses what only the vendor may do. `sent` holds only what differs from the subscription as shown. */
export function refuseVendorOnlyChanges(sent: SubscriptionRequest, current?: Subscription): void {
  const isUpgrade = current?.base.terms === 'trial' && sent.terms === 'paid';
  const isNew = (label: Label): boolean => !current?.labels.some((held) => isSame(held, label));
  const refused: Record<string, boolean | undefined> = {
    ...Object.fromEntries(VENDOR_FIELDS.map((field) => [field, sent[field] !== undefined])),
    marketplace: sent.marketplace !== undefined && (isCloud(sent.marketplace) || isCloud(current?.marketplace)),
    terms: current?.base.terms === 'paid' && sent.terms === 'trial',
    status: sent.status === 'active' && !isUpgrade,
    'metadata.labels': sent.metadata?.labels?.some((label) => isReserved(label) && isNew(label)),
  };
  const names = Object.keys(refused).filter((name) => refused[name]);
  refuseFaults(
    'forbidden',
    names.map((name) => ({ name, reason: 'Only the vendor may make this change' })),
  );
}

export function refuseCustomerStart(terms: Terms, history: TermsHistory, config: Config): void {
  if (!config.selfService) throw fieldProblem('forbidden', 'terms', 'Only the vendor may start a subscription');
  if (history[terms]) throw fieldProblem('conflict', 'terms', `This account has had ${terms} terms already`);
}

export function missingProfileFaults(subscription: SubscriptionRequest): Fault[] {
  return PROFILE_IDS.filter((name) => subscription[name] === '').map((name) => ({
    name,
    reason: 'Paid terms need this',
  }));
}

export function subscriptionLabelFaults(labels: readonly Label[]): Fault[] {
  const reserved = labels.filter(isReserved).map(({ name }) => name);
  const repeats = new Set(reserved).size < reserved.length;
  return [
    ...labelFaults(labels),
    ...(repeats
      ? [{ name: 'metadata.labels', reason: `A ${RESERVED_LABEL_PREFIX} label may have one value only` }]
      : []),
  ];
}

export function isPeriod(days: number): boolean {
  return Number.isInteger(days) && days >= -1 && days <= MAX_PERIOD_DAYS;
}

export function valueFaults(sent: SubscriptionRequest, terms: Terms): Fault[] {
  const check = (name: keyof SubscriptionRequest, holds: (value: number) => boolean, reason: string): Fault[] => {
    const value = sent[name];
    return typeof value === 'number' && !holds(value) ? [{ name, reason }] : [];
  };
  return [
    ...PERIODS.flatMap((period) => check(period, isPeriod, PERIOD_RULE)),
    ...PUBLISHED_TYPES.flatMap(({ limit, cost }) => [
      ...check(limit, isLimit, LIMIT_RULE),
      ...(terms === 'trial'
        ? check(cost, (price) => price === 0, 'Must be 0 on trial terms')
        : check(cost, isPrice, PRICE_RULE)),
    ]),
  ];
}
