import { expect, it } from 'vitest';
import { allocate } from '../../shared/domain/metering/allocation.ts';
import { allowancesOf } from '../../shared/domain/metering/allowance.ts';
import { UNUSED } from '../../shared/domain/metering/meter.ts';

const entitlement = (id, more) => ({ id, limit: 2, from: 0, createdAt: 0, ...more });
const priced = (id, price, per, more, rate) =>
  entitlement(id, { rate: { price, per, included: 0, route: 'direct', ...rate }, ...more });

/** Each entitlement's free, priced and excess units, in the order in which they fill up. */
const shares = (entitlements, held) =>
  allocate(allowancesOf({ ...UNUSED, kind: 'capacity', entitlements }, 100), held).map(
    ({ allowance, free, priced, over }) => [allowance.entitlement.id, free, priced, over],
  );

it('fills free units, then priced ones, then trials and grace, and shows the excess on the last', () => {
  const entitlements = [
    priced('grace', 1, 'day', { graceFrom: 50, until: 400 }, { included: 1 }),
    entitlement('trial', { trial: true, until: 300 }),
    priced('dear', 0.006, 'minute', {}, { included: 1 }),
    priced('newer', 0.005, 'minute', { createdAt: 1 }),
    priced('older', 0.3, 'hour'),
    priced('marketplace', 9, 'minute', {}, { route: 'aws:a-purchase' }),
    entitlement('lasting'),
    entitlement('ending', { until: 200 }),
    entitlement('ended', { until: 100 }),
    entitlement('to come', { from: 101 }),
  ];
  expect(shares(entitlements, 20)).toEqual([
    ['ending', 2, 0, 0],
    ['lasting', 2, 0, 0],
    ['marketplace', 0, 2, 0],
    ['older', 0, 2, 0],
    ['newer', 0, 2, 0],
    ['dear', 1, 1, 0],
    ['trial', 2, 0, 0],
    ['grace', 1, 0, 5],
  ]);
});

it("takes a dear entitlement's included units before a cheap one's priced ones", () => {
  expect(shares([priced('cheap', 1, 'day'), priced('dear', 2, 'day', {}, { included: 2 })], 3)).toEqual([
    ['cheap', 0, 1, 0],
    ['dear', 2, 0, 0],
  ]);
});

it('lets an entitlement with no limit take all that is left', () => {
  expect(
    shares([priced('b', 1, 'day', { limit: -1 }), entitlement('a'), entitlement('c', { trial: true })], 9),
  ).toEqual([
    ['a', 2, 0, 0],
    ['b', 0, 7, 0],
    ['c', 0, 0, 0],
  ]);
});
