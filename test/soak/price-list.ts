import { CATALOGUE } from '../support/catalogue.ts';

/** Given to each account by one licence and by nothing else, so the limits are known throughout. */
export const LICENSED = { apps: 12, reports: 60 };

/** Only the plan `metered` gives these, and each account but a shopper has it once. No batch takes a limited one. */
export const METERED = {
  messages: { price: 0.25 },
  exports: { limit: 8 },
  renders: { limit: 6, price: 0.5 },
};

/** The limit that an account has throughout, whatever the service says. Undefined where it varies or there is none. */
export function fixedLimit({ isShopper, tokens }, type) {
  const planned = METERED[type]?.limit;
  return { ...LICENSED, tokens }[type] ?? (planned && isShopper ? 0 : planned);
}

const calls = (included) => ({ included, price: 0.002 });
const seats = { limit: 3, perQuantity: true };

export const YEARLY_FEE = 200;

/** For the plan routes. */
const SHOP = {
  solo: { interval: 'month', price: 9.99, usageCredit: 1, entitlements: { namespaces: 4, 'api-calls': calls(200) } },
  pro: { interval: 'month', price: 20, minimum: 5, entitlements: { namespaces: seats, 'api-calls': calls(1000) } },
  annual: { interval: 'year', price: YEARLY_FEE, entitlements: { namespaces: seats, 'api-calls': calls(500) } },
  boost: { addOn: true, price: 7, entitlements: { 'api-calls': 500 } },
};

/** No subscription ends by itself during a run. `tokens` is how many an account may ever use. */
export function priceList({ hasInvoices, tokens }) {
  const { trial, paid, team, monthly } = CATALOGUE.plans;
  const lasting = { subscriptionPeriod: 300 };
  const billed = hasInvoices ? { interval: 'month' } : {};
  const quotas = ['reports', 'tokens', ...Object.keys(METERED)].map((type) => [type, { kind: 'quota' }]);
  return {
    ...CATALOGUE,
    entitlementTypes: { ...CATALOGUE.entitlementTypes, ...Object.fromEntries(quotas) },
    plans: {
      free: { default: true, entitlements: { tokens: { limit: tokens, reset: 'never' } } },
      trial: { ...trial, ...lasting },
      paid: { ...paid, ...billed },
      team: { ...team, ...billed },
      monthly: { ...monthly, ...billed, ...lasting },
      metered: { ...billed, entitlements: METERED },
      ...(hasInvoices && SHOP),
    },
  };
}
