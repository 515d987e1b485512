import { showMetadata } from '../audit/metadata.ts';
import { own } from '../catalogue/config.ts';
import { givenBy } from './held-plan.ts';
import { isActive, type Subscription, type SubscriptionView } from './record.ts';
import { termsAt } from './timeline.ts';

export function showSubscription(stored: Subscription, now: number): SubscriptionView {
  const subscription = termsAt(stored, now);
  const given = givenBy(subscription);
  const apps = own(given, 'apps');
  const namespaces = own(given, 'namespaces');
  return {
    type: 'application/astra-subscription',
    version: subscription.version,
    id: subscription.id,
    customerProfileID: subscription.customerProfileID,
    paymentProfileID: subscription.paymentProfileID,
    paymentExpiry: subscription.terms === 'trial' ? undefined : subscription.paymentExpiry,
    purchaseOrderNumber: subscription.purchaseOrderNumber,
    marketplace: subscription.marketplace,
    licenseSN: subscription.licenseSN,
    terms: subscription.terms,
    status: isActive(subscription, now) ? 'active' : 'inactive',
    appLimit: apps?.limit ?? 0,
    namespaceLimit: namespaces?.limit ?? 0,
    subscriptionPeriod: subscription.subscriptionPeriod,
    gracePeriod: subscription.gracePeriod,
    reminderBeforePeriod: subscription.reminderBeforePeriod,
    onboardStatus: subscription.onboardStatus,
    costPerAppUnit: Number(apps?.price ?? 0),
    costPerNamespaceUnit: Number(namespaces?.price ?? 0),
    metadata: showMetadata(subscription),
  };
}
