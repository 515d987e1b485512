// Random price lists. Figures are small, so that histories meet every limit, tier and package.
import { pick, seededRandom } from '../../soak/random.ts';

export function randomList(seed) {
  let random = seededRandom(seed, 'list');
  const one = (...values) => pick(random, values);
  const maybe = (fields, chance = 0.5) => (random() < chance ? fields : {});
  const currency = one('USD', 'EUR', 'JPY');
  const money = (...values) => String(currency === 'JPY' ? Math.round(one(...values) * 10_000) / 100 : one(...values));
  const floor = one('minimum', 'usageCredit');
  const resets = { calls: 'month', credits: one('month', 'day', 'year', 'never') };

  function pricing(firstTier) {
    const tiers = [
      { upTo: firstTier, price: money(0.4, 0.255) },
      { upTo: firstTier * 3, price: money(0.13) },
    ];
    return one(
      { price: money(0.25, 0.105, 1) },
      { price: money(1, 2.5), units: one(3, 7) },
      { price: money(2, 3.33), units: one(2, 25), roundUp: true },
      { tiers: [...tiers, { price: money(0.07, 0.5) }], ...maybe({ units: 3 }) },
    );
  }

  function quota(type) {
    const [reset, free] = [resets[type], one(10, 30, 100)];
    const isMonthly = reset === 'month';
    const priced = {
      included: free,
      ...pricing(one(20, 60)),
      ...maybe({ limit: free + one(40, 200) }, 0.3),
      ...(isMonthly && maybe({ budget: money(0, 5, 12) }, 0.25)),
    };
    const rollover = isMonthly && maybe({ rollover: one(15, 150) }, 0.3);
    return { ...one({ limit: free }, priced, priced), reset, ...rollover };
  }

  function seats() {
    const priced = { included: one(0, 2), ...pricing(3), per: one('month', 'month', 'day'), ...maybe({ limit: 9 }) };
    return one({ limit: one(3, 8) }, { limit: 2, perQuantity: true }, priced, priced);
  }

  const base = (interval, prices) => ({
    interval,
    selfService: true,
    price: money(...prices),
    ...maybe({ [floor]: money(5, 20.01) }, 0.4),
    entitlements: {
      seats: seats(),
      calls: { ...quota('calls'), ...maybe({ perQuantity: true }, 0.3) },
      ...maybe({ credits: quota('credits') }, 0.8),
      ...maybe({ sso: true }),
    },
  });
  const addOn = (entitlements) => ({ addOn: true, selfService: true, price: money(4, 14.5), entitlements });

  const config = {
    currency,
    ...maybe({ anchor: 'calendar' }, 0.35),
    entitlementTypes: {
      seats: { kind: 'capacity' },
      calls: { kind: 'quota' },
      credits: { kind: 'quota' },
      exports: { kind: 'quota' },
      render: { kind: 'quota', drawsFrom: 'credits', cost: 3 },
      sso: { kind: 'flag' },
    },
    plans: {
      ...maybe(
        {
          free: { default: true, entitlements: { seats: 1, calls: 12, credits: { limit: 9, reset: resets.credits } } },
        },
        0.7,
      ),
      solo: base('month', [0, 9.99, 19]),
      team: base('month', [19, 49]),
      annual: base('year', [190, 499.99]),
      boost: addOn({ calls: { limit: 50, ...maybe({ perQuantity: true }) }, ...maybe({ seats: 2 }) }),
      // Cheaper or dearer than any plan's calls, since nothing says which is cheaper of a tier and a package.
      burst: addOn({ calls: { included: 5, limit: 45, price: money(0.01, 4) } }),
      archive: addOn({ exports: { included: 10, ...pricing(20) } }),
    },
  };

  /** It leaves a plan its quantity, since nothing says what becomes of one that a deal has no use for. */
  function randomDeal(plan) {
    const { perQuantity } = config.plans[plan].entitlements.calls;
    const [price, calls] = [money(7, 19, 80), { ...quota('calls'), ...(perQuantity && { perQuantity }) }];
    return one({ price }, { price }, { entitlements: { calls } }, { price, entitlements: { calls } });
  }

  /** Amounts and deals that suit this list, for a history with numbers of its own. */
  function drawingFrom(numbers) {
    random = numbers;
    return { money, randomDeal };
  }
  return { config, drawingFrom };
}
