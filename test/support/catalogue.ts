import { DEFAULT_CONFIG } from '../../infra/config/defaults.ts';
import { LICENSE_KEYS } from './licenses.ts';

export const CATALOGUE = {
  licenseKeys: LICENSE_KEYS,
  entitlementTypes: DEFAULT_CONFIG.entitlementTypes,
  plans: {
    ...DEFAULT_CONFIG.plans,
    pilot: {
      terms: 'trial',
      subscriptionPeriod: 14,
      entitlements: { namespaces: { limit: 3 }, 'api-calls': { limit: 50 } },
    },
    starter: { terms: 'paid', entitlements: { 'api-calls': { limit: 100 } } },
    team: {
      terms: 'paid',
      gracePeriod: 14,
      entitlements: { sso: { limit: 1 }, 'api-calls': { limit: -1, included: 1000, price: 0.002 } },
    },
    monthly: {
      terms: 'paid',
      subscriptionPeriod: 30,
      gracePeriod: 2,
      entitlements: {
        namespaces: { limit: 5, included: 1, price: 0.24, per: 'hour' },
        'api-calls': { limit: 200, price: 0.01 },
      },
    },
  },
};

export const labelled = (labels) => ({
  metadata: { labels: Object.entries(labels).map(([name, value]) => ({ name, value })) },
});

export const onPlan = (name, terms = 'paid') => ({ terms, ...labelled({ 'grantbook/plan': name }) });

export const PROFILES = { customerProfileID: '2000000002', paymentProfileID: 'BB00000000000002' };

export const BILL_TO = {
  paymentFirstName: 'Givenname',
  paymentLastName: 'Familyname',
  paymentAddress: {
    addressCountry: 'US',
    addressLocality: 'Sampleville',
    addressRegion: 'OR',
    postalCode: '97000-1234',
    streetAddress1: '7 Placeholder Road',
  },
};

export const PRIVATE_WORDS = /Givenname|Familyname|Sampleville|97000-1234|Placeholder Road/;
