import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { loadConfigFile, resolveConfig } from '../../infra/config/load.ts';
import { UserError } from '../../infra/input/user-error.ts';
import { listedPlan } from '../../shared/api/schemas/plan.ts';
import { quoteMonth } from '../../shared/domain/ledger/quote.ts';
import { mutationsOf } from '../support/mutations.ts';
import { scratchFolder } from '../support/processes.ts';
import { SHOP } from '../support/shop.ts';

const [folder, removeFolder] = scratchFolder();
afterAll(removeFolder);

const tiers = [{ upTo: 5000, price: 9 }, { price: '0.5' }];
const LIST = {
  currency: 'USD',
  anchor: 'calendar',
  usageAlerts: [80],
  stripe: { pastDueDays: 7, automaticTax: true },
  entitlementTypes: { ...SHOP.entitlementTypes, render: { kind: 'quota', drawsFrom: 'calls', cost: 5 } },
  plans: {
    ...SHOP.plans,
    scale: {
      interval: 'year',
      usageCredit: 5,
      entitlements: {
        seats: { included: 1, price: 4, per: 'month', units: 2, roundUp: true },
        calls: { included: 10, perQuantity: true, units: 1000, tiers, rollover: 50, budget: 20 },
      },
    },
  },
};

function acceptedBy(read, place) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    expect(error.message).toMatch(place);
  }
}

it('any file gives a configuration, or an error that names it', () => {
  const [file, text] = [join(folder, 'fuzzed.json'), JSON.stringify(LIST, undefined, 1)];
  const spliced = fc
    .tuple(fc.nat(text.length), fc.nat(20), fc.string({ unit: fc.constantFrom(...'{}[]",:/*\\\n\0-e1é\uFEFF') }))
    .map(([at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut));
  const check = (content) => {
    writeFileSync(file, content);
    acceptedBy(() => loadConfigFile(file), 'fuzzed.json');
  };
  const examples = [['['.repeat(100_000)], [`{"plans":${'{"a":'.repeat(20_000)}1${'}'.repeat(20_001)}`]];
  fc.assert(fc.property(fc.oneof(spliced, fc.json(), fc.uint8Array()), check), { numRuns: 150, examples });
});

it('a changed price list is refused with its place, or each of its plans can be listed and quoted', () => {
  let accepted = 0;
  const check = (list) => {
    const config = acceptedBy(() => resolveConfig(list), /is not valid:\n {2}.*: \S/s);
    if (!config) return;
    accepted += 1;
    const usage = Object.entries(config.entitlementTypes)
      .filter(([, { kind }]) => kind !== 'flag')
      .map(([name]) => ({ name, quantity: 6000 }));
    for (const [name, plan] of Object.entries(config.plans)) {
      listedPlan.parse({ plan: name, ...plan });
      if (!plan.addOn) expect(quoteMonth({ plan: { name }, addOns: [], usage }, config).total).toMatch(/^\d+(\.\d+)?$/);
    }
  };
  fc.assert(fc.property(mutationsOf(LIST), check), { numRuns: 500, examples: [[LIST]] });
  expect(accepted).toBeGreaterThan(10);
});
