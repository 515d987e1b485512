// Taking and giving back the units of a quota. Both need a meter that is settled.

import { isSame } from '../basics/canonical.ts';
import { sum } from '../basics/money.ts';
import { startOfMonth } from '../basics/time.ts';
import { bandsOf, billedUnits, costOf } from '../catalogue/prices.ts';
import { type Tariff, tariffOf } from '../rating/accrual.ts';
import { allocate, type Share, totalOf } from './allocation.ts';
import { type Allowance, allowancesOf, nextPlace } from './allowance.ts';
import type { Count, Lot } from './count.ts';
import { latestAfter, monthEndOf } from './count.ts';
import { countNameOf, type Entitlement } from './entitlement.ts';
import type { Meter } from './meter.ts';
import { accrueUnits } from './settle.ts';

/** Negative for a refund. */
interface Billed {
  tariff: Tariff;
  units: number;
  isEarlier?: boolean;
}

function tariffIn({ quantity, after, month, ...tariff }: Lot): Tariff {
  return tariff;
}

function withLot(lots: readonly Lot[], lot: Lot): Lot[] {
  const last = lots.at(-1);
  const follows = last && lot.after === (last.after === undefined ? undefined : last.after + last.quantity);
  return follows && last.month === lot.month && isSame(tariffIn(last), tariffIn(lot))
    ? lots.with(-1, { ...last, quantity: last.quantity + lot.quantity })
    : [...lots, lot];
}

/** Stores an entitlement's new count, and puts what it was billed on its charges and against its budget. */
function withCount(
  meter: Meter,
  { entitlement, limit, count: old }: Allowance,
  count: Count,
  billed: readonly Billed[],
): Meter {
  const at = meter.asOf;
  // Units of an earlier month go back to that month, and free nothing of this one's budget.
  const costs = billed.flatMap(({ tariff, units, isEarlier }) =>
    isEarlier ? [] : [costOf(tariff.price, units, tariff.size)],
  );
  const amount = sum([count.spent?.amount ?? 0, ...costs]);
  const next: Count = {
    ...count,
    latest: latestAfter(old, entitlement, count.used - old.used, at),
    over: count.over || undefined,
    lots: count.lots?.length ? count.lots : undefined,
    spent: amount.gt(0) ? { amount: amount.toFixed(), until: monthEndOf(entitlement, at) } : undefined,
    endsAt: entitlement.sourceGrant && count.used >= limit ? startOfMonth(at, 1) : undefined,
  };
  return billed.reduce((accrued, { tariff, units }) => accrueUnits(accrued, tariff, units, entitlement.graceFrom), {
    ...meter,
    counts: { ...meter.counts, [countNameOf(entitlement)]: next },
  });
}

/** A unit is priced when it is taken, by its place in its entitlement's count. */
function lotsOf({ allowance, priced }: Share, at: number): Lot[] {
  const { entitlement, rate, free } = allowance;
  const place = nextPlace(allowance);
  return rate
    ? bandsOf(rate, free, place, place + priced).map((band) => ({
        ...band,
        ...tariffOf(entitlement, rate, band.price, 'quota'),
        month: monthEndOf(entitlement, at),
      }))
    : [];
}

/** What was past an earlier limit is past it no longer, where free units have come to cover it. */
function unchargedOf({ count, free }: Allowance): number {
  return Math.min(count.over ?? 0, Math.max(0, count.used - free));
}

/** Units that are taken in grace, or given back, count against the default plan too, so the two never add up. */
function withFloor(meter: Meter, moves: readonly [Allowance, units: number][]): Meter {
  const floor = moves.find(([allowance]) => allowance.floor)?.[0].floor;
  if (!floor) return meter;
  const { count, limit } = floor;
  const moved = moves.reduce((total, [allowance, units]) => total + (allowance.floor ? units : 0), 0);
  const used = Math.max(0, Math.min(count.used + moved, Math.max(limit, count.used)));
  return withCount(meter, floor, { ...count, used }, []);
}

function takeShare(meter: Meter, share: Share): Meter {
  const { count } = share.allowance;
  const lots = lotsOf(share, meter.asOf);
  const over = unchargedOf(share.allowance) + share.over;
  return withCount(
    meter,
    share.allowance,
    { ...count, used: count.used + totalOf(share), over, lots: lots.reduce(withLot, count.lots ?? []) },
    lots.map((lot) => ({ tariff: tariffIn(lot), units: billedUnits(lot, lot.size) })),
  );
}

/** With no entitlement there is no count, and the units are let go. */
export function takeUnits(meter: Meter, quantity: number): Meter {
  const shares = allocate(allowancesOf(meter, meter.asOf), quantity).filter((share) => totalOf(share) > 0);
  return withFloor(
    shares.reduce(takeShare, meter),
    shares.map((share) => [share.allowance, totalOf(share)]),
  );
}

/** What goes back of a lot. An invoice must know the month that it was charged in, to price that month again. */
function givenBack(lot: Lot, rest: Lot, entitlement: Entitlement, at: number): Billed {
  const isEarlier = lot.month !== monthEndOf(entitlement, at);
  const run = lot.run && (entitlement.refundRun ?? lot.run);
  const tariff = { ...tariffIn(lot), run, month: run && isEarlier ? lot.month : undefined };
  return { tariff, units: billedUnits(rest, lot.size) - billedUnits(lot, lot.size), isEarlier };
}

/** Gives back at most what is used: units that went past a limit or a budget, then priced ones with their cost, then free ones. */
export function refundUnits(meter: Meter, quantity: number): Meter {
  const allowances = allowancesOf(meter, meter.asOf);
  const lastFirst = allocate(allowances, 0)
    .toReversed()
    .map(({ allowance }) => ({ allowance, count: { ...allowance.count }, billed: [] as Billed[] }));
  let left = quantity;
  const giveBack = (count: Count, most: number): number => {
    const units = Math.min(left, count.used, Math.max(0, most));
    left -= units;
    count.used -= units;
    return units;
  };

  for (const { allowance, count } of lastFirst) {
    // Priced units that a lowered limit has left above it still get their cost back.
    const uncharged = Math.max(unchargedOf(allowance), count.lots ? 0 : count.used - allowance.limit);
    count.over = Math.max(0, (count.over ?? 0) - giveBack(count, uncharged));
  }
  for (const { allowance, count, billed } of lastFirst) {
    const lots = (count.lots ?? []).toReversed().map((lot) => {
      const rest = { ...lot, quantity: lot.quantity - giveBack(count, lot.quantity) };
      billed.push(givenBack(lot, rest, allowance.entitlement, meter.asOf));
      return rest;
    });
    count.lots = lots.filter((lot) => lot.quantity > 0).reverse();
  }
  // Of free units, those that were taken last go back first.
  for (const { count } of lastFirst.toSorted(
    (a, b) => allowances.indexOf(b.allowance) - allowances.indexOf(a.allowance),
  ))
    count.over = Math.max(0, (count.over ?? 0) - giveBack(count, count.used));

  const changed = lastFirst.filter(({ allowance, count }) => count.used < allowance.count.used);
  return withFloor(
    changed.reduce((refunded, { allowance, count, billed }) => withCount(refunded, allowance, count, billed), meter),
    changed.map(({ allowance, count }) => [allowance, count.used - allowance.count.used]),
  );
}
