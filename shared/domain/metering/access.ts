import { Decimal } from '../basics/money.ts';
import { earliest, hasPassed, startOfMonth, timestampOf } from '../basics/time.ts';
import type { EntitlementKind } from '../catalogue/config.ts';
import type { UsedType } from '../catalogue/types.ts';
import { limitOf } from '../catalogue/values.ts';
import { type Allowance, allowancesOf, freeLeftOf, sumOver } from './allowance.ts';
import { lastPhase } from './entitlement.ts';
import { type Meter, meterTime } from './meter.ts';

export interface Access {
  entitlementType: string;
  kind: EntitlementKind;
  allowed: boolean;
  limit: number;
  used: number;
  remaining: number;
  included?: number;
  budget?: string;
  drawsFrom?: string;
  cost?: number;
  resetTimestamp?: string;
  validUntilTimestamp?: string;
}

/** A capacity's limit once the changes that wait have come. */
export function limitToCome(meter: Meter, at: number): number {
  const entitlements = meter.entitlements
    .map((one) => ({ ...one, limit: one.ceiling ?? one.limit }))
    .filter(({ limit }) => limit !== 0);
  return sumOver(allowancesOf({ ...meter, entitlements }, at), ({ limit }) => limit);
}

function figuresOf(
  meter: Meter,
  allowances: readonly Allowance[],
  at: number,
): [limit: number, used: number, left: number] {
  const whole = sumOver(allowances, ({ limit }) => limit);
  if (meter.kind === 'quota') {
    const left = sumOver(allowances, (one) => freeLeftOf(one) + one.pricedLeft);
    return [whole, sumOver(allowances, ({ count }) => count.used), left];
  }
  const isFalling = allowances.some(({ entitlement }) => entitlement.ceiling !== undefined);
  const limit = isFalling ? Math.min(whole, limitToCome(meter, at)) : whole;
  const used = meter.kind === 'capacity' ? meter.held : 0;
  return [limit, used, Math.max(0, limit - used)];
}

function validUntil({ entitlements }: Meter, allowances: readonly Allowance[]): string | undefined {
  const phases = allowances.map(({ entitlement }) => lastPhase(entitlement, entitlements));
  const end = Math.max(...phases.map(({ until }) => until ?? Number.POSITIVE_INFINITY));
  return phases.find(({ until }) => until === end)?.shown.validUntilTimestamp;
}

/** A reset that would fall within a grace does not come, but that of the default plan beneath it does. */
function resetOf({ entitlement: { graceFrom, until }, count, floor }: Allowance, at: number): number | undefined {
  if (floor) return floor.count.until;
  return hasPassed(graceFrom, at) && !hasPassed(until, count.until ?? at) ? undefined : count.until;
}

/** Whether `quantity` more may be used. */
export function accessOf(meter: Meter, type: UsedType, now: number, quantity = 1): Access {
  const { name, kind, drawsFrom, cost } = type;
  const at = meterTime(meter, now);
  const allowances = allowancesOf(meter, at);
  const [limit, used, left] = figuresOf(meter, allowances, at);
  // Even with no limit, a count must stay an exact number.
  const room = Math.min(left, Number.MAX_SAFE_INTEGER - used);
  const resetsAt = allowances.length > 0 ? earliest(allowances.map((one) => resetOf(one, at))) : startOfMonth(at, 1);
  const budget = meter.budget ?? allowances.find(({ rate }) => rate?.budget !== undefined)?.rate?.budget;
  const isPriced = allowances.some(({ rate }) => rate);
  return {
    entitlementType: name,
    kind,
    allowed: kind === 'flag' ? limit !== 0 : quantity * (cost ?? 1) <= room,
    limit: limitOf(limit),
    used,
    remaining: limitOf(left),
    included: isPriced ? limitOf(sumOver(allowances, (one) => (one.isLastResort ? 0 : one.free))) : undefined,
    budget: budget === undefined ? undefined : Decimal(budget).toFixed(),
    drawsFrom,
    cost,
    resetTimestamp: kind === 'quota' && resetsAt !== undefined ? timestampOf(resetsAt) : undefined,
    validUntilTimestamp: validUntil(meter, allowances),
  };
}
