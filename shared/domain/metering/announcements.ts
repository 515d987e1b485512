import type { Happening } from '../audit/event.ts';
import { derivedUuid } from '../basics/ids.ts';
import type { Access } from './access.ts';
import { allocate } from './allocation.ts';
import { allowancesOf, sumOver } from './allowance.ts';
import { countNameOf, type Entitlement, sourceIdOf } from './entitlement.ts';
import type { Meter } from './meter.ts';

/** An event that usage causes. Its resource is an entitlement. */
export interface Announcement {
  entitlementId: string;
  happening: Happening;
}

function about(entitlement: Entitlement, name: Happening['name'], description: string): Announcement {
  const source = sourceIdOf(entitlement);
  return {
    // The default plan's entitlement is no resource, but an event must name a UUID.
    entitlementId: source ? entitlement.id : derivedUuid(entitlement.id, entitlement.type),
    happening: { name, description, relatedIds: source ? [source] : [] },
  };
}

export function limitReached(meter: Meter, before: Access, after: Access): Announcement[] {
  const hasArrived = before.remaining > 0 && after.remaining === 0;
  const last = hasArrived ? allocate(allowancesOf(meter, meter.asOf), 0).at(-1) : undefined;
  const description = `The use of ${meter.type} is ${after.used}, and its limit is ${after.limit}.`;
  return last ? [about(last.allowance.entitlement, 'entitlement.limit.reached', description)] : [];
}

/** Announces each percentage of a quota's free units that is reached. The plan's count remembers which have been. */
export function withAlerts(meter: Meter, percentages: readonly number[]): { meter: Meter; alerts: Announcement[] } {
  const allowances = percentages.length > 0 ? allowancesOf(meter, meter.asOf) : [];
  const keeper = allowances.find(({ entitlement: one }) => !one.sourceGrant && !one.sourceLicense) ?? allowances[0];
  const [used, free] = [sumOver(allowances, ({ count }) => count.used), sumOver(allowances, (one) => one.free)];
  const known = keeper?.count.alerted ?? [];
  const reached = percentages.filter((percent) => !known.includes(percent) && free > 0 && used * 100 >= free * percent);
  if (!keeper || reached.length === 0) return { meter, alerts: [] };

  const { entitlement, count } = keeper;
  const counts = { ...meter.counts, [countNameOf(entitlement)]: { ...count, alerted: [...known, ...reached] } };
  const alerts = reached.map((percent) =>
    about(
      entitlement,
      'entitlement.usage.alert',
      `The use of ${meter.type} is ${used}, which reaches ${percent}% of its ${free} free units.`,
    ),
  );
  return { meter: { ...meter, counts }, alerts };
}
