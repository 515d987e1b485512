import type { Operation } from '../../shared/api/operation.ts';

const RECORD_ID = 'azure-sample-1';
const subscription = { type: 'application/astra-subscription', version: '1.2' };
const license = { type: 'application/astra-license', version: '1.0' };

export const SAMPLE_PATH_PARAMETERS: Record<string, string> = {
  account_id: 'demo',
  id: '00000000-0000-4000-8000-000000000000',
  entitlementType: 'api-calls',
  plan: 'paid',
};

const SAMPLES: Record<string, { body?: object; query?: Record<string, string>; headers?: Record<string, string> }> = {
  setPlan: { body: {} },
  addGrant: { body: { entitlementType: 'api-calls', quantity: 5000, reason: 'Goodwill' } },
  setBudget: { body: { amount: 50 } },
  createInvoice: { body: { amount: 500, description: 'Set-up' } },
  markInvoice: { body: { state: 'paid' } },
  refundInvoice: { body: { amount: 40, reason: 'Outage' } },
  createCheckout: { body: { returnUrl: 'https://app.example.com/billing' } },
  openBillingPortal: { body: { returnUrl: 'https://app.example.com/billing' } },
  createSubscription: { body: { ...subscription, terms: 'trial' } },
  modifySubscription: { body: { ...subscription, status: 'inactive' } },
  recordBatch: {
    headers: { 'Idempotency-Key': 'sample-1' },
    body: { records: [{ accountID: 'demo', entitlementType: 'api-calls', quantity: 30 }] },
  },
  recordUsage: { body: { entitlementType: 'namespaces', quantity: 1 } },
  getUsageHistory: { query: { entitlementType: 'api-calls' } },
  evaluateFlag: { body: { context: { targetingKey: 'demo', quantity: 1 } } },
  evaluateFlags: { body: { context: { targetingKey: 'demo' } } },
  addLicense: { body: { ...license, licenseText: 'the output of: grantbook license sign' } },
  replaceLicense: { body: { ...license, metadata: { labels: [{ name: 'site', value: 'north' }] } } },
  markChargeSent: { body: { state: 'sent' } },
  putProfile: { body: { name: 'Example Ltd', email: 'billing@example.com' } },
  getMarketplaceRecord: { query: { subscriptionId: RECORD_ID } },
  putMarketplaceRecord: {
    body: { subscriptionId: RECORD_ID, cloudProvider: 'azure', subscriptionStatus: 'subscribed', accounts: ['buyer'] },
  },
  registerAwsPurchase: { body: { registrationToken: 'the x-amzn-marketplace-token' } },
};

/** A request to start from, for the OpenAPI document and for local invocations. */
export function sampleOf({ name }: Operation): (typeof SAMPLES)[string] {
  return SAMPLES[name] ?? {};
}
