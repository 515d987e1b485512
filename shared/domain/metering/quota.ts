// Taking and giving back the units of a quota. Both need a meter that is settled.
import { isSame } from '../basics/canonical.ts';
import { sum } from '../basics/money.ts';
import { startOfMonth } from '../basics/time.ts';
import { CALENDAR, periodAt } from '../catalogue/periods.ts';
import { bandsOf, billedUnits, costOf } from '../catalogue/prices.ts';
import { type Tariff, tariffOf } from '../rating/accrual.ts';
import { allocate, type Share, totalOf } from './allocation.ts';
import { type Allowance, allowancesOf, nextPlace } from './allowance.ts';
import type { Count, Lot } from './count.ts';
import { countNameOf } from './entitlement.ts';
import type { Meter } from './meter.ts';
import { accrueUnits } from './settle.ts';

/** Negative for a refund. */
interface Billed {
  tariff: Tariff;
  units: number;
}

function tariffIn({ quantity, after, ...tariff }: Lot): Tariff {
  return tariff;
}

function withLot(lots: readonly Lot[], lot: Lot): Lot[] {
  const last = lots.at(-1);
  const follows = last && lot.after === (last.after === undefined ? undefined : last.after + last.quantity);
  return follows && isSame(tariffIn(last), tariffIn(lot))
    ? lots.with(-1, { ...last, quantity: last.quantity + lot.quantity })
    : [...lots, lot];
}

/** Stores an entitlement's new count, and puts what it was billed on its charges and against its budget. */
function withCount(meter: Meter, { entitlement, limit }: Allowance, count: Count, billed: readonly Billed[]): Meter {
  const at = meter.asOf;
  const costs = billed.map(({ tariff, units }) => costOf(tariff.price, units, tariff.size));
  const amount = sum([count.spent?.amount ?? 0, ...costs]);
  const until = periodAt(entitlement.months ?? CALENDAR, 'month', at).until;
  const next: Count = {
    ...count,
    over: count.over || undefined,
    lots: count.lots?.length ? count.lots : undefined,
    spent: amount.gt(0) ? { amount: amount.toFixed(), until } : undefined,
    endsAt: entitlement.sourceGrant && count.used >= limit ? startOfMonth(at, 1) : undefined,
  };
  return billed.reduce((accrued, { tariff, units }) => accrueUnits(accrued, tariff, units, entitlement.graceFrom), {
    ...meter,
    counts: { ...meter.counts, [countNameOf(entitlement)]: next },
  });
}

/** A unit is priced when it is taken, by its place in its entitlement's count. */
function lotsOf({ allowance, priced }: Share): Lot[] {
  const { entitlement, rate, free } = allowance;
  const place = nextPlace(allowance);
  return rate
    ? bandsOf(rate, free, place, place + priced).map((band) => ({
        ...band,
        ...tariffOf(entitlement, rate, band.price, 'quota'),
      }))
    : [];
}

function takeShare(meter: Meter, share: Share): Meter {
  const { count, free } = share.allowance;
  const lots = lotsOf(share);
  // What was past an earlier limit is past it no longer, where free units have come to cover it.
  const over = Math.min(count.over ?? 0, Math.max(0, count.used - free)) + share.over;
  return withCount(
    meter,
    share.allowance,
    { ...count, used: count.used + totalOf(share), over, lots: lots.reduce(withLot, count.lots ?? []) },
    lots.map((lot) => ({ tariff: tariffIn(lot), units: billedUnits(lot, lot.size) })),
  );
}

/** With no entitlement there is no count, and the units are let go. */
export function takeUnits(meter: Meter, quantity: number): Meter {
  return allocate(allowancesOf(meter, meter.asOf), quantity)
    .filter((share) => totalOf(share) > 0)
    .reduce(takeShare, meter);
}

/** Gives back at most what is used: units above the limit, then priced ones with their cost, then free ones. */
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
    const uncharged = count.lots ? (count.over ?? 0) : count.used;
    count.over = Math.max(0, (count.over ?? 0) - giveBack(count, Math.min(uncharged, count.used - allowance.limit)));
  }
  for (const { allowance, count, billed } of lastFirst) {
    const lots = (count.lots ?? []).toReversed().map((lot) => {
      const rest = { ...lot, quantity: lot.quantity - giveBack(count, lot.quantity) };
      const tariff = { ...tariffIn(lot), run: lot.run && (allowance.entitlement.refundRun ?? lot.run) };
      billed.push({ tariff, units: billedUnits(rest, lot.size) - billedUnits(lot, lot.size) });
      return rest;
    });
    count.lots = lots.filter((lot) => lot.quantity > 0).reverse();
  }
  // Of free units, those that were taken last go back first.
  for (const { count } of lastFirst.toSorted(
    (a, b) => allowances.indexOf(b.allowance) - allowances.indexOf(a.allowance),
  ))
    count.over = Math.max(0, (count.over ?? 0) - giveBack(count, count.used));

  return lastFirst
    .filter(({ allowance, count }) => count.used < allowance.count.used)
    .reduce((refunded, { allowance, count, billed }) => withCount(refunded, allowance, count, billed), meter);
}
