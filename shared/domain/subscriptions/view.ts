import { showMetadata } from '../audit/metadata.ts';
import { own } from '../catalogue/config.ts';
import { givenBy } from './plan-copy.ts';
import type { Subscription, SubscriptionView } from './record.ts';
import { isActive } from './schedule.ts';
import { termsAt } from './timeline.ts';

export function showSubscription(stored: Subscription, now: number): SubscriptionView {
  const subscription = termsAt(stored, now);
  const { base } = subscription;
  const given = givenBy(base);
  const apps = own(given, 'apps');
  const namespaces = own(given, 'namespaces');
  return {
    type: 'application/astra-subscription',
    version: subscription.version,
    id: subscription.id,
    customerProfileID: subscription.customerProfileID,
    paymentProfileID: subscription.paymentProfileID,
    paymentExpiry: base.terms === 'trial' ? undefined : subscription.paymentExpiry,
    purchaseOrderNumber: subscription.purchaseOrderNumber,
    marketplace: subscription.marketplace,
    licenseSN: subscription.licenseSN,
    terms: base.terms,
    status: isActive(subscription, now) ? 'active' : 'inactive',
    appLimit: apps?.limit ?? 0,
    namespaceLimit: namespaces?.limit ?? 0,
    subscriptionPeriod: base.subscriptionPeriod,
    gracePeriod: base.gracePeriod,
    reminderBeforePeriod: base.reminderBeforePeriod,
    onboardStatus: subscription.onboardStatus,
    costPerAppUnit: Number(apps?.price ?? 0),
    costPerNamespaceUnit: Number(namespaces?.price ?? 0),
    metadata: showMetadata(subscription),
  };
}
