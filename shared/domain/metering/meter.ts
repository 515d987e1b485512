import { NIL_UUID } from '../basics/ids.ts';
import type { Amount } from '../basics/money.ts';
import { timestampOf } from '../basics/time.ts';
import { type Config, defaultPlanOf, type EntitlementKind, meterKindOf, own } from '../catalogue/config.ts';
import type { Accrual, Subtotal } from '../rating/accrual.ts';
import type { Count } from './count.ts';
import type { Entitlement } from './entitlement.ts';
import type { DayOfUse } from './history.ts';

/** The grants of a quota that are used up, as one. */
export interface UsedUpGrants {
  quantity: number;
  /** The latest of theirs, each. */
  createdAt: number;
  until?: number;
}

/** The id of their one entitlement, and so the name of its count. */
export const USED_UP_GRANTS = '00000000-0000-4000-8000-000000000001';

/** What is stored of an account's use of one type. */
export interface MeterState {
  /** The instant up to which accruals are worked out. Nothing is judged at an earlier one, whatever a clock says. */
  asOf: number;
  /** A capacity is a level over time. */
  held: number;
  /** A quota is a count for each entitlement. */
  counts: Readonly<Record<string, Count>>;
  usedUpGrants?: UsedUpGrants;
  /** The account's own. */
  budget?: Amount;
  accruals: readonly Accrual[];
  tallies: Readonly<Record<string, Subtotal>>;
  /** How many accruals of a quota have been opened, which keeps their charges' ids apart. */
  accrualCount: number;
  eventCount: number;
  /** The kind that the first release's entitlements are taken to have, since they name none. */
  firstKind?: EntitlementKind;
  /** Usage of it has put the account in the directory. */
  isListed?: boolean;
  /** Priced entitlements to a capacity that the file had taken away at `asOf`. That time is never billed. */
  paused?: string[];
  latestDay?: DayOfUse;
}

/** A meter with its entitlements, as the configuration now defines its type. */
export interface Meter extends MeterState {
  type: string;
  /** Undefined if the type has left the file. */
  kind?: EntitlementKind;
  entitlements: readonly Entitlement[];
  /** Sold as another kind than the type has now. They give nothing and cost nothing. */
  dormant: readonly Entitlement[];
  /** The default plan's. */
  fallback?: Entitlement;
}

export const UNUSED: MeterState = {
  asOf: 0,
  held: 0,
  counts: {},
  accruals: [],
  tallies: {},
  accrualCount: 0,
  eventCount: 0,
};

export const DEFAULT_PLAN_COUNT = 'default';

function fallbackOf(type: string, config: Config): Entitlement | undefined {
  const { limit = 0, reset, rollover } = own(defaultPlanOf(config)?.entitlements ?? {}, type) ?? {};
  if (limit === 0) return undefined;
  const shown = { product: config.product, productVersion: config.productVersion, validFromTimestamp: '' };
  return { id: DEFAULT_PLAN_COUNT, type, limit, reset, rollover, from: 0, createdAt: 0, createdBy: '', shown };
}

function entitlementOfUsedUp(type: string, { quantity: limit, createdAt, until }: UsedUpGrants): Entitlement {
  const validUntilTimestamp = until === undefined ? undefined : timestampOf(until);
  const shown = { product: '', productVersion: '', validFromTimestamp: '', validUntilTimestamp };
  const source = { id: USED_UP_GRANTS, sourceGrant: NIL_UUID, createdAt, createdBy: '' };
  return { ...source, type, kind: 'quota', limit, reset: 'never', from: 0, until, shown };
}

export function openMeter(type: string, state: MeterState, given: readonly Entitlement[], config: Config): Meter {
  const stored = given.filter(({ id }) => id !== USED_UP_GRANTS);
  if (state.usedUpGrants) stored.push(entitlementOfUsedUp(type, state.usedUpGrants));
  const kind = meterKindOf(config, type);
  const firstKind = stored.some((one) => !one.kind) ? (state.firstKind ?? kind) : state.firstKind;
  const isLive = (one: Entitlement): boolean => kind !== undefined && (one.kind ?? firstKind) === kind;
  return {
    ...state,
    type,
    kind,
    firstKind,
    entitlements: stored.filter(isLive),
    dormant: stored.filter((one) => !isLive(one)),
    fallback: kind && fallbackOf(type, config),
  };
}

export function stateOf({ type, kind, entitlements, dormant, fallback, ...state }: Meter): MeterState {
  return state;
}

/** Functions' clocks differ a little. This keeps one that is behind from undoing what another has committed. */
export function meterTime(meter: MeterState, now: number): number {
  return Math.max(now, meter.asOf);
}

/** The grants that are used up, and are still in the meter by themselves. */
export function usedUpGrantsIn({ entitlements, counts }: Meter): Entitlement[] {
  return entitlements.filter(
    ({ id, sourceGrant }) => sourceGrant && id !== USED_UP_GRANTS && counts[id]?.endsAt !== undefined,
  );
}

/** The units that refunds have given back to grants that had left the meter. */
export function refundedToUsedUp({ usedUpGrants, counts }: MeterState): number {
  return Math.max(0, (usedUpGrants?.quantity ?? 0) - (counts[USED_UP_GRANTS]?.used ?? 0));
}

export function hasGrantsToTidy(meter: Meter): boolean {
  return usedUpGrantsIn(meter).length + refundedToUsedUp(meter) > 0;
}

export function holdsCapacity(meter: Meter): boolean {
  return meter.kind === 'capacity' && meter.held > 0;
}

/** Nothing in it depends on what the entitlements have been. */
export function isBlank({ held, counts, accruals, usedUpGrants }: MeterState): boolean {
  return held === 0 && !usedUpGrants && accruals.length === 0 && Object.keys(counts).length === 0;
}
