import { DAY, earliest, hasPassed, startOf } from '../basics/time.ts';
import { bandsOf, billedUnits, pricesOf } from '../catalogue/prices.ts';
import { type Accrual, type Billers, billerOf, monthOf, type Tariff, tariffKey, tariffOf } from '../rating/accrual.ts';
import { chargePeriod, closingTime } from '../rating/closing-time.ts';
import { allocate } from './allocation.ts';
import { allowancesOf } from './allowance.ts';
import { countsAt } from './count.ts';
import { type Entitlement, isValid } from './entitlement.ts';
import { hasGrantsToTidy, holdsCapacity, type Meter, meterTime } from './meter.ts';

function opened({ asOf, tallies }: Meter, tariff: Tariff, endsAt: number | undefined): Accrual {
  const subtotal = tallies[tariffKey(tariff)];
  const earlier = subtotal && subtotal.until > asOf ? subtotal.units : undefined;
  return { ...tariff, units: '0', earlier, from: asOf, until: asOf, endsAt };
}

function plus(accrual: Accrual, units: bigint): Accrual {
  return { ...accrual, units: String(BigInt(accrual.units) + units) };
}

function closing(meter: Meter, billers: Billers, isDue: (accrual: Accrual) => boolean): Meter {
  const tallies = { ...meter.tallies };
  const accruals = meter.accruals.map((accrual) => {
    if (accrual.biller || !isDue(accrual)) return accrual;
    const until = monthOf(accrual, accrual.from)?.until;
    if (until) tallies[tariffKey(accrual)] = { units: plus(accrual, BigInt(accrual.earlier ?? 0)).units, until };
    return { ...accrual, biller: billerOf(accrual, billers) };
  });
  return { ...meter, accruals, tallies };
}

/** Puts units of a quota on a settled meter's open accrual for their price. */
export function accrueUnits(meter: Meter, tariff: Tariff, units: number, endsAt: number | undefined): Meter {
  if (units === 0 || Number(tariff.price) === 0) return meter;
  const { accruals, accrualCount } = meter;
  const open = accruals.find((accrual) => !accrual.biller && tariffKey(accrual) === tariffKey(tariff));
  if (open) return { ...meter, accruals: accruals.with(accruals.indexOf(open), plus(open, BigInt(units))) };
  const accrual = { ...opened(meter, tariff, endsAt), units: String(units), number: accrualCount + 1 };
  return { ...meter, accruals: [...accruals, accrual], accrualCount: accrualCount + 1 };
}

function isChargingAt(entitlement: Entitlement, at: number): boolean {
  const { rate, graceFrom } = entitlement;
  return rate !== undefined && !rate.isWaived && isValid(entitlement, at) && !hasPassed(graceFrom, at);
}

/** Every price that applies at the meter's instant, as an empty accrual. */
function pricesInForce(meter: Meter): Accrual[] {
  const { kind, asOf } = meter;
  return meter.entitlements.flatMap((one) => {
    const { rate } = one;
    if (!kind || !rate || !isChargingAt(one, asOf)) return [];
    return pricesOf(rate).map((price) => opened(meter, tariffOf(one, rate, price, kind), one.graceFrom));
  });
}

/** How many units are billed at each tariff while the meter stays as it is. */
function billedLevels(meter: Meter): Map<string, number> {
  const levels = new Map<string, number>();
  for (const { allowance, priced } of holdsCapacity(meter)
    ? allocate(allowancesOf(meter, meter.asOf), meter.held)
    : []) {
    const { entitlement, rate, free } = allowance;
    if (!rate || meter.paused?.includes(entitlement.id)) continue;
    for (const band of bandsOf(rate, free, free, free + priced).filter(({ price }) => Number(price) > 0)) {
      const key = tariffKey(tariffOf(entitlement, rate, band.price, 'capacity'));
      levels.set(key, (levels.get(key) ?? 0) + billedUnits(band, rate.units));
    }
  }
  return levels;
}

function nextChange({ entitlements, asOf }: Meter): number | undefined {
  const instants = entitlements.flatMap(({ from, graceFrom, until }) => [from, graceFrom, until]);
  return earliest(instants.filter((instant) => instant !== undefined && instant > asOf));
}

/** Goes on to the next instant at which the entitlements change or an accrual closes. */
function step(meter: Meter, end: number, billers: Billers): Meter {
  const levels = billedLevels(meter);
  const prices = new Map(pricesInForce(meter).map((accrual) => [tariffKey(accrual), accrual]));
  const open = new Map(meter.accruals.filter(({ biller }) => !biller).map((accrual) => [tariffKey(accrual), accrual]));
  for (const [key, fresh] of prices) if (levels.has(key) && !open.has(key)) open.set(key, fresh);

  const closings = [...open.values()].map((accrual) => closingTime(accrual, billers, end));
  const stop = earliest([end, nextChange(meter), ...closings]) ?? end;
  const extended = [...open].map(([key, accrual]) =>
    prices.has(key)
      ? { ...plus(accrual, BigInt(levels.get(key) ?? 0) * BigInt(stop - meter.asOf)), until: stop }
      : accrual,
  );
  return { ...meter, asOf: stop, accruals: [...meter.accruals.filter(({ biller }) => biller), ...extended] };
}

/**
 * Brings a meter's accruals and counts up to now. Every write that changes what is used or the entitlements does this
 * first, so both were as stored for the whole time since `asOf`.
 */
export function settle(meter: Meter, now: number, billers: Billers): Meter {
  const end = meterTime(meter, now);
  const closeWhatIsDue = (state: Meter): Meter =>
    closing(state, billers, (accrual) => closingTime(accrual, billers, end) <= state.asOf);
  let settled = closeWhatIsDue(meter);
  while (settled.asOf < end && (holdsCapacity(meter) || settled.accruals.some(({ biller }) => !biller)))
    settled = closeWhatIsDue(step(settled, end, billers));

  const paused = meter.dormant.filter((one) => (one.kind ?? meter.firstKind) === 'capacity' && one.rate);
  return {
    ...settled,
    asOf: end,
    counts: countsAt(meter, end),
    tallies: Object.fromEntries(Object.entries(settled.tallies).filter(([, { until }]) => until > end)),
    paused: paused.length > 0 ? paused.map(({ id }) => id) : undefined,
  };
}

/** What a change to a subscription means for its accruals. */
export interface BillingOutcome {
  subscriptionId: string;
  /** What is being billed after the change, if anything. */
  running?: { episode: number; run?: number; endsAt?: number };
  /** A deleted subscription bills nothing. */
  deleted?: boolean;
}

export function applyOutcome(meter: Meter, outcome: BillingOutcome, billers: Billers): Meter {
  const { subscriptionId, running, deleted } = outcome;
  const isOurs = (accrual: Accrual): boolean => accrual.subscriptionId === subscriptionId;
  if (deleted) return { ...meter, accruals: meter.accruals.filter((accrual) => !isOurs(accrual)) };
  const goesOn = ({ episode, run }: Accrual): boolean =>
    running?.episode === episode && running.run === run && !hasPassed(running.endsAt, meter.asOf);
  const accruals = meter.accruals.map((accrual) =>
    isOurs(accrual) && !accrual.biller && goesOn(accrual) ? { ...accrual, endsAt: running?.endsAt } : accrual,
  );
  return closing({ ...meter, accruals }, billers, (accrual) => isOurs(accrual) && !goesOn(accrual));
}

/** When background work must next look at a meter; undefined while nothing can come to be owed. */
export function nextClosing(meter: Meter, billers: Billers): number | undefined {
  const { asOf, held, entitlements, paused } = meter;
  const pricesToCome = entitlements.filter(({ rate, from }) => rate && from > asOf).map(({ from }) => from);
  return earliest([
    ...[...meter.accruals, ...(holdsCapacity(meter) ? pricesInForce(meter) : [])].map((accrual) =>
      accrual.biller ? asOf : closingTime(accrual, billers, asOf),
    ),
    ...(holdsCapacity(meter) ? pricesToCome : []),
    // Grants leave the meter or return to it at once. The instant stays the same all day, and is no closing's.
    hasGrantsToTidy(meter) ? startOf(DAY, asOf) - 1 : undefined,
    // Billing goes on within a day of the type's return to the file.
    held > 0 && paused ? chargePeriod('cloud', billers, asOf).until : undefined,
  ]);
}
