import { type Metadata, showMetadata } from '../audit/metadata.ts';
import { hasPassed } from '../basics/time.ts';
import { allocate, totalOf } from './allocation.ts';
import { allowancesOf } from './allowance.ts';
import { countsAt } from './count.ts';
import { countNameOf, type Entitlement, lastPhase } from './entitlement.ts';
import { type Meter, meterTime } from './meter.ts';

export interface EntitlementView {
  type: 'application/astra-entitlement';
  version: '1.0';
  id: string;
  allocation?: string;
  product: string;
  productVersion: string;
  entitlementType: string;
  entitlementValue: string;
  entitlementConsumption?: string;
  sourceLicense?: string;
  sourceSubscription?: string;
  validFromTimestamp: string;
  validUntilTimestamp?: string;
  metadata: Metadata;
}

/** A meter's entitlements, those that are not valid yet included, each in its present or first phase. */
export function showEntitlements(meter: Meter, now: number): EntitlementView[] {
  const { kind, entitlements } = meter;
  const at = meterTime(meter, now);
  const counts = countsAt(meter, at);
  const shares = kind === 'capacity' ? allocate(allowancesOf(meter, at), meter.held) : [];
  const held = new Map(shares.map((share) => [share.allowance.entitlement, totalOf(share)]));
  const consumed = (one: Entitlement): number =>
    (kind === 'quota' && one.from <= at ? counts[countNameOf(one)]?.used : held.get(one)) ?? 0;

  const latestFirst = entitlements
    .filter((one) => !hasPassed(one.until, at) && !hasPassed(counts[countNameOf(one)]?.endsAt, at))
    .sort((a, b) => b.from - a.from);
  return [...new Map(latestFirst.map((one) => [one.id, one])).values()].map((one) => ({
    type: 'application/astra-entitlement',
    version: '1.0',
    id: one.id,
    ...one.shown,
    validUntilTimestamp: lastPhase(one, entitlements).shown.validUntilTimestamp,
    entitlementType: one.type,
    entitlementValue: String(one.limit),
    entitlementConsumption: kind === 'flag' ? undefined : String(consumed(one)),
    sourceLicense: one.sourceLicense,
    sourceSubscription: one.sourceSubscription,
    metadata: showMetadata({ ...one, labels: [], modifiedAt: one.modifiedAt ?? one.createdAt }),
  }));
}
