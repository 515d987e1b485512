// A price list, and the same after edits of the file. The laws read no figure of it.
import { LICENSE_KEYS } from '../support/licenses.ts';

const perSeat = { limit: 1, perQuantity: true };

/** Every unit is priced, and its count outlives a month, so that a refund of units reaches back. */
const tokens = { price: 0.01, reset: 'year' };

const sold = (interval, price, entitlements, more) => ({
  interval,
  price,
  selfService: true,
  entitlements: { tokens, ...entitlements },
  ...more,
});

const addOn = (price, entitlements) => ({ addOn: true, selfService: true, price, entitlements });
const calls = (included) => ({ included, price: 0.05 });

const plans = {
  free: { default: true, entitlements: { seats: 1, calls: { limit: 20, reset: 'day' } } },
  trial: { subscriptionPeriod: 14, gracePeriod: 3, selfService: true, entitlements: { seats: 3, calls: 200 } },
  solo: sold('month', 30, { seats: 2, calls: { limit: 300, rollover: 400 } }, { gracePeriod: 7 }),
  pro: sold('month', 90, { seats: 10, sso: true, calls: calls(1000) }, { usageCredit: 20, gracePeriod: 40 }),
  floor: sold('month', 0, { seats: { included: 1, price: 7, per: 'month' }, calls: calls(0) }, { minimum: 100 }),
  team: sold('month', 12.99, { seats: perSeat, calls: { ...calls(100), perQuantity: true } }),
  yearly: sold('year', 900, { seats: 10, calls: { ...calls(6000), reset: 'year' } }, { minimum: 5 }),
  vast: sold('year', 9000, { seats: 100, calls: -1 }),
  teamyear: sold('year', 120, { seats: perSeat, calls: 500 }, { gracePeriod: 7 }),
  hobby: { selfService: true, entitlements: { seats: 2, calls: 50 } },
  boost: addOn(60, { calls: calls(500) }),
  desks: addOn(5, { seats: perSeat }),
};

const edits = {
  solo: { ...plans.solo, price: 35 },
  pro: { ...plans.pro, interval: 'year', price: 950, gracePeriod: 2 },
  team: sold('month', 50, { seats: 5, calls: calls(500) }),
  yearly: { ...plans.yearly, interval: 'month', price: 85 },
  boost: addOn(45, { calls: 700 }),
};

const kinds = { seats: 'capacity', calls: 'quota', tokens: 'quota', sso: 'flag' };
const entitlementTypes = Object.fromEntries(Object.entries(kinds).map(([type, kind]) => [type, { kind }]));

const editionsFor = (anchor) =>
  [plans, { ...plans, ...edits }].map((edition) => ({
    anchor,
    entitlementTypes,
    plans: edition,
    licenseKeys: LICENSE_KEYS,
  }));

/** An account's history moves between the editions of one of these. */
export const FILES = [editionsFor('start'), editionsFor('calendar')];

export const ADD_ONS = Object.keys(plans).filter((name) => plans[name].addOn);
export const BASE_PLANS = Object.keys(plans).filter((name) => !plans[name].addOn && !plans[name].default);
