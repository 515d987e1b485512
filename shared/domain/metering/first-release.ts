// The first release kept one count for a whole quota, and spread it over the entitlements whenever it was read.
import { DAY, hasPassed, startOf, startOfMonth } from '../basics/time.ts';
import type { EntitlementKind } from '../catalogue/config.ts';
import { comparablePrice } from '../catalogue/prices.ts';
import { boundOf } from '../catalogue/values.ts';
import { tariffOf } from '../rating/accrual.ts';
import type { Rate } from '../rating/rate.ts';
import { type Count, freshCount } from './count.ts';
import { countNameOf, type Entitlement, isValid } from './entitlement.ts';
import type { MeterState } from './meter.ts';

export interface SingleCount {
  kind?: EntitlementKind;
  used?: number;
  /** The start of the month that a quota's count belongs to. */
  month?: number;
}

function isLastResort({ trial, graceFrom }: Entitlement, at: number): boolean {
  return trial === true || hasPassed(graceFrom, at);
}

function rateAt(entitlement: Entitlement, at: number): Rate | undefined {
  return isLastResort(entitlement, at) ? undefined : entitlement.rate;
}

/** That release's order: unpriced ones (soonest to end first), priced ones (cheapest first), then trials and grace. */
function inOrder(entitlements: readonly Entitlement[], at: number): Entitlement[] {
  const tier = (one: Entitlement): number => (isLastResort(one, at) ? 2 : Number(one.rate !== undefined));
  const measure = (one: Entitlement): number => {
    const rate = rateAt(one, at);
    return rate ? comparablePrice(rate, 0) : (one.until ?? Number.MAX_SAFE_INTEGER);
  };
  return entitlements
    .filter((one) => isValid(one, at))
    .sort(
      (a, b) => tier(a) - tier(b) || measure(a) - measure(b) || a.createdAt - b.createdAt || (a.id < b.id ? -1 : 1),
    );
}

/** Splits the count as it stood when the meter was last written. */
export function splitCount(
  { kind, used = 0, month }: SingleCount,
  entitlements: readonly Entitlement[],
  at: number,
): Pick<MeterState, 'held' | 'counts' | 'firstKind' | 'latestDay'> {
  const counts: Record<string, Count> = {};
  let left = kind === 'quota' && month === startOfMonth(at) ? used : 0;
  const ordered = inOrder(entitlements, at);
  for (const one of ordered) {
    const covered = Math.min(left, boundOf(one.limit));
    const over = one === ordered.at(-1) ? left - covered : 0;
    const rate = rateAt(one, at);
    const quantity = rate ? covered - rate.included : 0;
    const lots = rate && quantity > 0 ? [{ ...tariffOf(one, rate, rate.price ?? 0, 'quota'), quantity }] : undefined;
    if (left > 0) counts[countNameOf(one)] = { ...freshCount(one, at), used: covered + over, over, lots };
    left -= covered;
  }
  if (kind !== 'capacity') return { held: 0, counts, firstKind: kind };
  // That release kept no history, so all that is known is the level since this day.
  return { held: used, counts, firstKind: kind, latestDay: { day: startOf(DAY, at), quantity: used, opening: 0 } };
}
