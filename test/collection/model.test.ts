import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { useService } from '../support/service.ts';

const service = useService();

const WORDS = ['a', 'B', "o'clock", 'a, b', 'a+b', '10', '9', 'é', '\uFF5E', '😀'];
const LIMITS = [-1, 0, 2, 9, 10, 100];
const EXPIRIES = [
  '2041-01-01T00:00:00Z',
  '2041-01-01T00:00:00.000Z',
  '2041-01-01T00:00:00.5Z',
  '2040-12-31T23:59:59.999Z',
];

// The model: each field's values, and how two of them compare.
const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const byInstant = (a, b) => Date.parse(a) - Date.parse(b);
const FIELDS = {
  licenseSN: { operands: WORDS, of: (sub) => [sub.licenseSN], compare: byCodePoint },
  namespaceLimit: { operands: LIMITS, of: (sub) => [sub.namespaceLimit], compare: (a, b) => a - b },
  paymentExpiry: { operands: EXPIRIES, of: (sub) => [sub.paymentExpiry], compare: byInstant },
  'metadata.creationTimestamp': {
    operands: ['2040-01-01T01:00:07+01:00'],
    of: (sub) => [sub.metadata.creationTimestamp],
    compare: byInstant,
  },
  'metadata.labels[*].name': {
    operands: WORDS,
    of: (sub) => sub.metadata.labels.map(({ name }) => name),
    compare: byCodePoint,
  },
};
const HOLDS = { eq: (n) => n === 0, lt: (n) => n < 0, gt: (n) => n > 0, lte: (n) => n <= 0, gte: (n) => n >= 0 };

function satisfies(sub, { field, op, operand }) {
  const { of, compare } = FIELDS[field];
  return of(sub).some(
    (value) =>
      value !== undefined && (op === 'in' ? String(value).includes(operand) : HOLDS[op](compare(value, operand))),
  );
}

function ordered(subs, order) {
  const byId = subs.toSorted((a, b) => byCodePoint(a.id, b.id));
  if (!order) return byId;
  if (order.field === 'id') return order.direction === ' desc' ? byId.reverse() : byId;
  const { of, compare } = FIELDS[order.field];
  const present = byId.filter((sub) => of(sub)[0] !== undefined);
  const sign = order.direction === ' desc' ? -1 : 1;
  return [
    ...present.toSorted((a, b) => sign * compare(of(a)[0], of(b)[0])),
    ...byId.filter((sub) => !present.includes(sub)),
  ];
}

let account;
const subs = [];

beforeAll(async () => {
  account = service.account();
  const maybe = (values) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 3 });
  const fields = fc.record({
    licenseSN: maybe(WORDS),
    namespaceLimit: maybe(LIMITS),
    paymentExpiry: maybe(EXPIRIES),
    names: fc.subarray(WORDS, { maxLength: 3 }),
  });
  for (const [index, { names, ...sent }] of fc.sample(fields, 24).entries()) {
    service.passTime((index % 2) * 1000);
    const sub = await account.create({ terms: 'paid' });
    await account.modify(sub, { ...sent, metadata: { labels: names.map((name) => ({ name, value: '' })) } });
    subs.push(await account.read(sub));
  }
});

it('gives what a plain model gives, for any filter, order and page size', async () => {
  const condition = fc.constantFrom(...Object.keys(FIELDS)).chain((field) =>
    fc.record({
      field: fc.constant(field),
      op: fc.constantFrom(...Object.keys(HOLDS), 'in'),
      operand: fc.constantFrom(...FIELDS[field].operands),
    }),
  );
  const order = fc.record({
    field: fc.constantFrom('id', ...Object.keys(FIELDS).slice(0, -1)),
    direction: fc.constantFrom('', ' asc', ' desc'),
  });
  const query = fc.record({
    conditions: fc.array(condition, { maxLength: 2 }),
    order: fc.option(order, { freq: 4 }),
    limit: fc.integer({ min: 1, max: 26 }),
    skip: fc.nat(5),
    count: fc.boolean(),
  });

  await fc.assert(
    fc.asyncProperty(query, async ({ conditions, order, limit, skip, count }) => {
      const filter = conditions
        .map(({ field, op, operand }) => `${field} ${op} '${String(operand).replaceAll("'", "''")}'`)
        .join(',');
      const params = {
        limit,
        skip,
        count,
        ...(filter && { filter }),
        ...(order && { orderBy: order.field + order.direction }),
      };
      const pages = await account.pages('subscriptions', params);

      const matching = subs.filter((sub) => conditions.every((one) => satisfies(sub, one)));
      const expected = ordered(matching, order).slice(skip);
      expect(pages.flatMap(({ items }) => items)).toEqual(expected);
      expect(pages).toHaveLength(Math.max(1, Math.ceil(expected.length / limit)));
      for (const { metadata } of pages) expect(metadata.count).toBe(count ? matching.length : undefined);
    }),
    { numRuns: 150 },
  );
});
