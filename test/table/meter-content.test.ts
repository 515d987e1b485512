import { expect, it } from 'vitest';
import { derivedUuid } from '../../shared/domain/basics/ids.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { openMeter, UNUSED } from '../../shared/domain/metering/meter.ts';
import { settle } from '../../shared/domain/metering/settle.ts';
import { stateIn } from '../../shared/repositories/meters/content.ts';
import { saveMeter } from '../../shared/repositories/meters/write.ts';

it('fits the closed and open accruals of a thousand subscriptions into one item, and reads them back', () => {
  const start = Date.UTC(2040, 0);
  const config = { entitlementTypes: { seats: { kind: 'capacity' } }, plans: {} };
  const entitlements = Array.from({ length: 1000 }, (_, index) => ({
    id: derivedUuid('entitlement', index),
    sourceSubscription: derivedUuid('subscription', index),
    limit: 10 + index,
    rate: { price: 0.001 * (index + 1), included: 0, route: `aws:aws-l-${derivedUuid('licence', index)}`, episode: 1 },
    from: 0,
    graceFrom: start + 30 * DAY + index * 7919,
    createdAt: index,
  }));
  const held = openMeter('seats', { ...UNUSED, held: 1e6, asOf: start + DAY - 60_000 }, entitlements, config);
  const meter = settle(held, start + DAY + 30_000, config);
  const { put } = saveMeter({ account: 'a', config }, { revision: 0, shelvesStamp: 0 }, meter).write;
  expect(meter.accruals).toHaveLength(2000);
  expect(put.data.length).toBeLessThan(200_000);
  expect(stateIn(put, entitlements).accruals).toEqual(meter.accruals);
});
