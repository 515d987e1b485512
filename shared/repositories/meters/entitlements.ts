import { withEachGrant } from '../../domain/grants/used-up.ts';
import { type EntitlementView, showEntitlements } from '../../domain/metering/entitlement-view.ts';
import { loadGrantRecords } from '../grants.ts';
import { loadMeters, type MeterContext } from './read.ts';

/** All of them, since what one shows as consumed depends on the others. */
export async function loadEntitlements(context: MeterContext): Promise<EntitlementView[]> {
  const meters = await loadMeters(context);
  const all = Object.keys(context.config.entitlementTypes).map((type) => meters.of(type).meter);
  const grants = all.some(({ usedUpGrants }) => usedUpGrants) ? await loadGrantRecords(context) : [];
  const now = Date.now();
  return all.flatMap((meter) => showEntitlements(withEachGrant(meter, grants), now));
}
