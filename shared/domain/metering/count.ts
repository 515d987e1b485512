import { DAY, earliest, hasPassed } from '../basics/time.ts';
import type { Reset } from '../catalogue/config.ts';
import { CALENDAR, type Period, periodAt } from '../catalogue/periods.ts';
import type { Band } from '../catalogue/prices.ts';
import { boundOf } from '../catalogue/values.ts';
import type { Tariff } from '../rating/accrual.ts';
import { countNameOf, type Entitlement, isValid } from './entitlement.ts';
import { DEFAULT_PLAN_COUNT, type Meter } from './meter.ts';

/** Priced units as they were charged, so that a refund gives back just that. `month` is the end of their month. */
export type Lot = Band & Tariff;

/** What has been taken from one entitlement to a quota since it last reset. */
export interface Count {
  used: number;
  /** The last instant at which it is known to have been current. */
  at: number;
  /** When it resets. */
  until?: number;
  /** Of `used`: what went past the limit, and was not charged. */
  over?: number;
  /** Of `used`: what was charged, oldest first. */
  lots?: Lot[];
  /** Of `used`: what was taken in the latest day and month, where those are shorter than the count's own period. */
  latest?: Partial<Record<Reset, { used: number; until: number }>>;
  /** Free units from earlier months. */
  carried?: number;
  /** What its priced units have cost in the month that ends at `until`. */
  spent?: { amount: string; until: number };
  /** The percentages that have been announced. */
  alerted?: number[];
  /** Of a grant that is used up. */
  endsAt?: number;
}

/** How long a count that never resets waits for its entitlement to come back. */
const ORPHAN_LIFE = 400 * DAY;

function resetPeriodOf({ months = CALENDAR, reset = 'month' }: Entitlement, at: number): Period {
  return periodAt(months, reset, at);
}

/** The end of the month that its priced units and its budget belong to. */
export function monthEndOf({ months = CALENDAR }: Entitlement, at: number): number {
  return periodAt(months, 'month', at).until;
}

export function freeUnitsOf({ limit, rate }: Entitlement): number {
  return Math.min(boundOf(limit), rate?.included ?? Number.POSITIVE_INFINITY);
}

function endOf({ until }: Period): number | undefined {
  return Number.isFinite(until) ? until : undefined;
}

export function freshCount(entitlement: Entitlement, at: number): Count {
  return { used: 0, at, until: endOf(resetPeriodOf(entitlement, at)) };
}

/** Notes units that are taken, or given back, for the case that a plan's quota comes to reset more often. */
export function latestAfter({ latest }: Count, entitlement: Entitlement, units: number, at: number): Count['latest'] {
  const { sourceSubscription, months = CALENDAR, reset = 'month' } = entitlement;
  if (!sourceSubscription || reset === 'day') return undefined;
  const inPeriod = (length: Reset): { used: number; until: number } => {
    const [{ until }, known] = [periodAt(months, length, at), latest?.[length]];
    return { used: Math.max(0, (known?.until === until ? known.used : 0) + units), until };
  };
  return { day: inPeriod('day'), month: reset === 'month' ? undefined : inPeriod('month') };
}

/** A count that comes to reset more often keeps only what was taken in its new period. */
function narrowed(count: Count, { reset = 'month' }: Entitlement, at: number): Count {
  const inPeriod = count.latest?.[reset];
  if (!inPeriod) return count;
  const used = inPeriod.until > at ? Math.min(inPeriod.used, count.used) : 0;
  const lots = count.lots?.filter(({ month = 0 }) => used > 0 && month > at);
  const latest = reset === 'month' ? { day: count.latest?.day } : undefined;
  return {
    ...count,
    used,
    over: Math.min(count.over ?? 0, used) || undefined,
    lots: lots?.length ? lots : undefined,
    latest,
    alerted: undefined,
  };
}

/** `ending` is the phase that was in force just before, if any. */
function stepTo(count: Count, ending: Entitlement | undefined, phase: Entitlement, at: number): Count {
  const period = resetPeriodOf(phase, at);
  const spent = hasPassed(count.spent?.until, at) ? undefined : count.spent;
  // Grace refills nothing.
  if (hasPassed(phase.graceFrom, at)) return { ...count, spent };
  if (!hasPassed(count.until, at) && count.at >= period.from)
    return { ...narrowed(count, phase, at), at, until: endOf(period), spent };

  const unused = ending && at === count.until ? freeUnitsOf(ending) + (count.carried ?? 0) - count.used : 0;
  const carried = Math.min(unused, ending?.rollover ?? 0, phase.rollover ?? 0);
  return { ...freshCount(phase, at), spent, carried: carried > 0 ? carried : undefined };
}

/** Stops at each change of terms, at each reset that carries units on and before grace, so that being late changes nothing. */
function roll(stored: Count, phases: readonly Entitlement[], to: number): Count {
  const phaseAt = (at: number): Entitlement | undefined => phases.find((phase) => isValid(phase, at));
  let [count, at] = [stored, stored.at];
  do {
    const { rollover, graceFrom } = phaseAt(at) ?? {};
    const stops = [...phases.map(({ from }) => from), rollover && count.until, graceFrom && graceFrom - 1];
    const stop = earliest(stops.filter((instant) => instant !== undefined && instant > at && instant < to)) ?? to;
    const phase = phaseAt(stop);
    if (phase) count = stepTo(count, phaseAt(stop - 1), phase, stop);
    at = stop;
  } while (at < to);
  return count;
}

function isWorthKeeping(name: string, count: Count, phases: readonly Entitlement[], at: number): boolean {
  if (phases.some(({ rollover }) => rollover)) return true;
  if (count.spent && count.spent.until > at) return true;
  if (count.used === 0 && !count.alerted && !count.carried) return false;
  if (phases.some((phase) => isValid(phase, at) && hasPassed(phase.graceFrom, at))) return true;
  if (count.until !== undefined) return count.until > at;
  return phases.length > 0 || name === DEFAULT_PLAN_COUNT || count.at + ORPHAN_LIFE > at;
}

/** The counts at an instant. One outlives its entitlement until it would reset, so that coming back refills nothing. */
export function countsAt(meter: Meter, at: number): Meter['counts'] {
  if (meter.kind !== 'quota') return meter.counts;
  const phasesByName = new Map<string, Entitlement[]>();
  const counts = { ...meter.counts };
  for (const phase of [...meter.entitlements, ...(meter.fallback ? [meter.fallback] : [])]) {
    const name = countNameOf(phase);
    phasesByName.set(name, [...(phasesByName.get(name) ?? []), phase]);
  }
  // Months in which nothing is used carry their units on too. The default plan's begin with its first use.
  for (const [name, phases] of phasesByName) {
    const first = phases.find(({ until }) => !hasPassed(until, meter.asOf));
    if (first && first.from <= at && first !== meter.fallback && phases.some(({ rollover }) => rollover))
      counts[name] ??= freshCount(first, Math.max(meter.asOf, first.from));
  }
  return Object.fromEntries(
    Object.entries(counts).flatMap(([name, stored]) => {
      const phases = phasesByName.get(name) ?? [];
      const count = stored.at > at ? stored : roll(stored, phases, at);
      return isWorthKeeping(name, count, phases, at) ? [[name, count]] : [];
    }),
  );
}
