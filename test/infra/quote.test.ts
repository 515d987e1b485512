import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { resolveConfig } from '../../infra/config/load.ts';
import { quoteMonth } from '../../shared/domain/ledger/quote.ts';
import { accountOn, ok } from '../support/api.ts';
import { cli, scratchFolder } from '../support/processes.ts';
import { useService } from '../support/service.ts';

const gigabytes = { per: 'month', included: 2, tiers: [{ upTo: 10, price: 0.5 }, { price: '0.333' }] };
const config = {
  currency: 'EUR',
  entitlementTypes: {
    seats: { kind: 'capacity' },
    gigabytes: { kind: 'capacity' },
    workers: { kind: 'capacity' },
    credits: { kind: 'quota' },
    mails: { kind: 'quota' },
    video: { kind: 'quota', drawsFrom: 'credits', cost: 7 },
    sso: { kind: 'flag' },
  },
  plans: {
    free: { default: true, entitlements: { mails: { limit: 10, reset: 'day' } } },
    team: {
      interval: 'month',
      price: 19.99,
      usageCredit: 5,
      entitlements: {
        seats: { limit: 1, perQuantity: true },
        gigabytes,
        workers: { price: 0.013, per: 'hour', limit: 3 },
        credits: { included: 100, perQuantity: true, units: 1000, tiers: [{ upTo: 2000, price: 9 }, { price: 7 }] },
        mails: { included: 50, price: 1, units: 100, roundUp: true, budget: 4 },
      },
    },
    annual: { interval: 'year', price: 1200, minimum: 40, entitlements: { gigabytes, sso: true } },
    daily: { interval: 'month', entitlements: { mails: { included: 10, price: 0.1, reset: 'day' } } },
    metered: { entitlements: { workers: { price: 0.013, per: 'hour' } } },
    pack: { addOn: true, price: 3, entitlements: { credits: { limit: 500, perQuantity: true } } },
  },
};

const named = (entries) => Object.entries(entries).map(([name, quantity]) => ({ name, quantity }));
const quoteOf = (name, usage, quantity, addOns = {}) =>
  quoteMonth({ plan: { name, quantity }, addOns: named(addOns), usage: named(usage) }, resolveConfig(config));

describe('beside the service', () => {
  const service = useService({ config });

  it("has the lines of a real first month's invoices", async () => {
    const customers = [
      ['team', { seats: 3, gigabytes: 17, workers: 5, credits: 1234, video: 411, mails: 777 }, 3, { pack: 2 }],
      ['annual', { gigabytes: 11 }],
    ];
    await service.setClock('2041-06-01T00:00:00Z');
    const accounts = [];
    for (const [plan, usage, quantity, addOns] of customers) {
      const account = accountOn(service);
      accounts.push(account);
      for (const { name, ...body } of named({ [plan]: quantity, ...addOns }))
        ok(await account.call('PUT', `/plans/${name}`, { body }));
      for (const [entitlementType, quantity] of Object.entries(usage))
        ok(await account.call('POST', '/usage', { body: { entitlementType, quantity, enforce: false } }));
    }
    await service.setClock('2041-07-01T00:00:00Z');

    for (const [index, account] of accounts.entries()) {
      const invoiced = (await account.list('invoices'))
        .flatMap(({ lines }) => lines)
        .filter(({ fromTimestamp }) => fromTimestamp.startsWith('2041-06'))
        .map(({ fromTimestamp, untilTimestamp, ...line }) => line);
      expect(quoteOf(...customers[index]).lines).toEqual(invoiced);
    }
    expect(customers.map((customer) => quoteOf(...customer).total)).toEqual(['122.46', '1240.00']);
  });
});

it.each([
  ['a daily allowance', 'daily', { mails: 331 }, '3.10', 0],
  ["the default plan's daily limit", 'free', { mails: 331 }, '0.00', 31],
  ['a plan with no interval', 'metered', { workers: 2 }, '18.72', 0],
  ['a type that the plan lacks', 'metered', { video: 2 }, '0.00', 14],
  ['a budget', 'team', { mails: 777 }, '19.99', 327],
  ['no usage', 'annual', { gigabytes: 0 }, '1240.00', 0],
])('quotes %s', (_, plan, usage, total, pastLimit) => {
  expect(quoteOf(plan, usage)).toMatchObject({ total, usage: [{ pastLimit }] });
});

describe('the command', () => {
  const [cwd, removeFolder] = scratchFolder();
  afterAll(removeFolder);
  writeFileSync(join(cwd, 'grantbook.json'), JSON.stringify(config));
  const quote = (line) => cli(['quote', ...line.split(' ')], { cwd });

  it('prints JSON, with what it assumed', async () => {
    const { stdout } = await quote('annual mails=301 --add-on pack=2 --json');
    expect(JSON.parse(stdout)).toMatchObject({
      currency: 'EUR',
      total: '1246.00',
      notes: [/whole year/, /^mails: .* spread evenly/, /^mails: 1 past the limit/].map((note) =>
        expect.stringMatching(note),
      ),
    });
  });

  it.each([
    ['teem', 'teem: There is no such plan; the nearest is "team"'],
    ['team seat=1', 'seat: There is no such entitlement type; the nearest is "seats"'],
    ['team seats=1.5', 'seats: Needs a quantity, in digits alone, from 0 to 1000000000000'],
    ['team --add-on annual', 'annual: Is not an add-on'],
    ['metered --add-on pack', 'An add-on needs a base plan that has an interval'],
  ])('refuses %s', async (line, message) => {
    expect(await quote(line)).toEqual({ code: 1, stdout: '', stderr: `error: ${message}\n` });
  });
});
