import type { Changed, Happening } from '../audit/event.ts';
import { type Audited, type Circumstances, created, type Metadata, showMetadata } from '../audit/metadata.ts';
import type { Amount } from '../basics/money.ts';
import { type Fault, refuseFaults } from '../basics/problem.ts';
import { hasPassed, instantOf, timestampOf } from '../basics/time.ts';
import type { EntitlementKind } from '../catalogue/config.ts';
import { unknownType, usedTypeOf } from '../catalogue/types.ts';
import { countNameOf, type Entitlement, identified } from '../metering/entitlement.ts';
import type { Meter } from '../metering/meter.ts';

export interface GrantRequest {
  entitlementType: string;
  quantity?: number;
  validUntilTimestamp?: string;
  price?: Amount;
  reason?: string;
}

/** A one-off entitlement. */
export interface Grant extends GrantRequest, Audited {
  id: string;
  quantity: number;
  kind?: EntitlementKind;
  /** Set while it is used up and has left its meter: the end of that calendar month. */
  usedUpUntil?: number;
  product: string;
  productVersion: string;
}

export interface GrantView extends GrantRequest {
  type: 'application/grantbook-grant';
  version: '1.0';
  id: string;
  quantity: number;
  remaining?: number;
  metadata: Metadata;
}

export function addGrant(id: string, request: GrantRequest, { config, actor, now }: Circumstances): Changed<Grant> {
  const { entitlementType, quantity = 1, validUntilTimestamp } = request;
  const type = usedTypeOf(config, entitlementType);
  const faults: Fault[] = [];
  if (!type) faults.push({ name: 'entitlementType', reason: unknownType(config, entitlementType) });
  if (type?.drawsFrom) faults.push({ name: 'entitlementType', reason: `It draws from ${type.drawsFrom}; give that` });
  if (type && type.kind !== 'flag' && request.quantity === undefined)
    faults.push({ name: 'quantity', reason: 'Is required' });
  if (validUntilTimestamp && instantOf(validUntilTimestamp) <= now)
    faults.push({ name: 'validUntilTimestamp', reason: 'Has passed already' });
  refuseFaults('ruleViolation', faults);

  const { product, productVersion } = config;
  return {
    record: { id, ...request, quantity, kind: type?.kind, product, productVersion, ...created(actor, now) },
    happenings: [{ name: 'grant.added', description: `A grant of ${quantity} ${entitlementType} was added.` }],
  };
}

export const GRANT_TAKEN_BACK: Happening = {
  name: 'grant.removed',
  description: 'What was left of the grant was taken back.',
};

export function entitlementOfGrant(grant: Grant): Entitlement {
  const { id, entitlementType: type, kind, quantity: limit, validUntilTimestamp, createdAt, createdBy } = grant;
  const { product, productVersion } = grant;
  return identified({
    type,
    kind,
    limit,
    sourceGrant: id,
    reset: 'never',
    from: createdAt,
    until: validUntilTimestamp === undefined ? undefined : instantOf(validUntilTimestamp),
    createdAt,
    createdBy,
    shown: { product, productVersion, validFromTimestamp: timestampOf(createdAt), validUntilTimestamp },
  });
}

/** It ends at its time, or with the calendar month in which it is used up. */
export function hasEnded(entitlement: Entitlement, { counts }: Pick<Meter, 'counts'>, now: number): boolean {
  return hasPassed(entitlement.until, now) || hasPassed(counts[countNameOf(entitlement)]?.endsAt, now);
}

export function showGrant(grant: Grant, { counts }: Pick<Meter, 'counts'>): GrantView {
  const { id, entitlementType, quantity, validUntilTimestamp, price, reason, kind } = grant;
  const used = counts[countNameOf(entitlementOfGrant(grant))]?.used ?? 0;
  return {
    type: 'application/grantbook-grant',
    version: '1.0',
    id,
    entitlementType,
    quantity,
    remaining: kind === 'quota' ? Math.max(0, quantity - used) : undefined,
    validUntilTimestamp,
    price,
    reason,
    metadata: showMetadata(grant),
  };
}
