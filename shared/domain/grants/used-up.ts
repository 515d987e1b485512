// Grants that are used up leave their meter, which keeps only their sum. So a check costs the same however many there
// are, its figures stay as they were, and a refund still reaches them: a grant that gets units back returns to the meter.

import { END_OF_TIME, startOfMonth } from '../basics/time.ts';
import type { Count } from '../metering/count.ts';
import type { Entitlement } from '../metering/entitlement.ts';
import {
  type Meter,
  type MeterState,
  refundedToUsedUp,
  USED_UP_GRANTS,
  type UsedUpGrants,
  usedUpGrantsIn,
} from '../metering/meter.ts';
import { entitlementOfGrant, type Grant } from './grant.ts';

function withSum(state: MeterState, sum: UsedUpGrants, count: Count): MeterState {
  const { [USED_UP_GRANTS]: _, ...others } = state.counts;
  if (sum.quantity === 0) return { ...state, usedUpGrants: undefined, counts: others };
  const endsAt = count.used < sum.quantity ? undefined : (count.endsAt ?? startOfMonth(state.asOf, 1));
  return { ...state, usedUpGrants: sum, counts: { ...others, [USED_UP_GRANTS]: { ...count, endsAt } } };
}

export function putAway(state: MeterState, grant: Grant): MeterState {
  const { id, limit, createdAt, until } = entitlementOfGrant(grant);
  const { [id]: own = { used: 0, at: state.asOf }, ...counts } = state.counts;
  const old = state.usedUpGrants ?? { quantity: 0, createdAt, until };
  const { used = 0, over = 0, alerted = [] } = state.counts[USED_UP_GRANTS] ?? {};
  const sum = {
    quantity: old.quantity + limit,
    createdAt: Math.max(old.createdAt, createdAt),
    until: until === undefined || old.until === undefined ? undefined : Math.max(old.until, until),
  };
  const all = [...new Set([...alerted, ...(own.alerted ?? [])])];
  const count = {
    ...own,
    used: used + own.used,
    over: over + (own.over ?? 0) || undefined,
    alerted: all.length > 0 ? all : undefined,
  };
  return withSum({ ...state, counts }, sum, count);
}

/** Takes a grant out of the sum, with the units that have come back to it. With `isKept`, its own count goes on. */
export function takeOut(state: MeterState, grant: Grant, remaining: number, isKept: boolean): MeterState {
  const { usedUpGrants: sum, asOf: at } = state;
  if (!sum) return state;
  const count = state.counts[USED_UP_GRANTS] ?? { used: 0, at };
  const used = Math.min(count.used, grant.quantity - Math.min(remaining, refundedToUsedUp(state)));
  const after = withSum(
    state,
    { ...sum, quantity: sum.quantity - grant.quantity },
    { ...count, used: count.used - used },
  );
  const own = { used, at, alerted: count.alerted, endsAt: used < grant.quantity ? undefined : grant.usedUpUntil };
  return isKept ? { ...after, counts: { ...after.counts, [entitlementOfGrant(grant).id]: own } } : after;
}

/** The meter as it would be had no grant been put away. Refunded units go to those that would be used last. */
export function withEachGrant(meter: Meter, grants: readonly Grant[]): Meter {
  const { usedUpGrants: sum, asOf: at } = meter;
  if (!sum || meter.kind !== 'quota') return meter;
  const entitlements = meter.entitlements.filter(({ id }) => id !== USED_UP_GRANTS);
  const lapsesAt = ({ until = END_OF_TIME }: Entitlement): number => until;
  const away = grants
    .filter(({ entitlementType, createdAt }) => entitlementType === meter.type && createdAt <= sum.createdAt)
    .map((grant) => ({ ...entitlementOfGrant(grant), endsAt: grant.usedUpUntil }))
    .filter(({ id, kind }) => kind === 'quota' && !entitlements.some((one) => one.id === id))
    .sort((a, b) => lapsesAt(b) - lapsesAt(a) || b.createdAt - a.createdAt);

  const counts = { ...meter.counts };
  // Below 0 where usage has gone past every limit, which shows on the last.
  let left = sum.quantity - (counts[USED_UP_GRANTS]?.used ?? 0);
  for (const { id, limit, endsAt } of away) {
    const remaining = Math.min(left, limit);
    left -= remaining;
    counts[id] = { used: limit - remaining, at, endsAt: remaining > 0 ? undefined : endsAt };
  }
  return { ...meter, counts, entitlements: [...entitlements, ...away] };
}

/** The ids of the grants that are used up and still in the meter, and of those that have left it and have units again. */
export function grantsToTidy(meter: Meter, grants: readonly Grant[]): string[] {
  const { counts } = withEachGrant(meter, grants);
  const hasUnits = (grant: Grant): boolean =>
    (counts[entitlementOfGrant(grant).id]?.used ?? grant.quantity) < grant.quantity;
  return [
    ...usedUpGrantsIn(meter).flatMap(({ sourceGrant }) => sourceGrant ?? []),
    ...grants.filter((grant) => grant.usedUpUntil && hasUnits(grant)).map(({ id }) => id),
  ];
}
