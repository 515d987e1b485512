import type { Happening } from '../domain/audit/event.ts';
import { earliest, hasPassed } from '../domain/basics/time.ts';
import { entitlementOfGrant, type Grant, type GrantView, hasEnded, showGrant } from '../domain/grants/grant.ts';
import { putAway, takeOut, withEachGrant } from '../domain/grants/used-up.ts';
import { type Meter, type MeterState, refundedToUsedUp } from '../domain/metering/meter.ts';
import type { Write } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { queryAll } from '../table/read.ts';
import type { AccountContext } from './context.ts';
import { loadMeter, loadMeters, type MeterContext } from './meters/read.ts';
import { loadSource, type Source, type SourceChange, sourceOf, sourceWrites } from './sources.ts';

export interface StoredGrant {
  source: Source<Grant>;
  /** Absent once it has ended. */
  view?: GrantView;
  /** Set once it is used up. */
  endsAt?: number;
}

export async function loadGrantRecords({ table, account }: MeterContext): Promise<Grant[]> {
  return (await queryAll(table, keys.grant(account))).map((item) => sourceOf<Grant>(item).record);
}

function viewOf(grant: Grant, meter: Meter, now: number): GrantView | undefined {
  return hasEnded(entitlementOfGrant(grant), meter, now) ? undefined : showGrant(grant, meter);
}

export async function loadGrant(context: AccountContext, id: string, now: number): Promise<StoredGrant | undefined> {
  const source = await loadSource<Grant>(context, 'grant', id);
  if (!source) return undefined;
  const { record } = source;
  const read = (await loadMeter(context, record.entitlementType)).meter;
  // Which of them a refund has reached depends on the others that are used up.
  const sharesRefund = record.usedUpUntil !== undefined && refundedToUsedUp(read) > 0;
  const meter = withEachGrant(read, sharesRefund ? await loadGrantRecords(context) : [record]);
  return { source, view: viewOf(record, meter, now), endsAt: meter.counts[entitlementOfGrant(record).id]?.endsAt };
}

/** Those in force. The meters are read first, so that a grant which is being removed never looks unused. */
export async function loadGrants(context: AccountContext): Promise<GrantView[]> {
  const meters = await loadMeters(context);
  const grants = await loadGrantRecords(context);
  const now = Date.now();
  const types = new Set(grants.map(({ entitlementType }) => entitlementType));
  const byType = new Map([...types].map((type) => [type, withEachGrant(meters.of(type).meter, grants)]));
  return grants.flatMap((grant) => viewOf(grant, byType.get(grant.entitlementType) as Meter, now) ?? []);
}

export function grantWrites(
  context: AccountContext,
  change: SourceChange<Grant>,
  now: number,
  { currency, edit }: { currency?: string; edit?: (state: MeterState) => MeterState } = {},
): Promise<Write[]> {
  const { usedUpUntil, entitlementType: type } = change.record;
  const entitlement = entitlementOfGrant(change.record);
  const isInMeter = usedUpUntil === undefined;
  const consequences = {
    entitlements: isInMeter ? [entitlement] : [],
    inForce: isInMeter && !hasPassed(entitlement.until, now),
    nextMilestone: earliest([usedUpUntil, entitlement.until]),
    forgetsCounts: change.deleted,
    meterEdit: edit && { type, edit },
    account: { currency },
  };
  return sourceWrites(context, 'grant', change, consequences, now);
}

export function removalWrites(
  context: AccountContext,
  { source: before, view }: StoredGrant,
  happenings: Happening[],
  now: number,
): Promise<Write[]> {
  const { record } = before;
  const edit = (state: MeterState): MeterState => takeOut(state, record, view?.remaining ?? 0, false);
  return grantWrites(context, { before, record, happenings, deleted: true }, now, record.usedUpUntil ? { edit } : {});
}

/** Removes a grant that has ended, takes one that is used up out of its meter, and returns one that has units again. */
export async function tidyingWrites(context: AccountContext, stored: StoredGrant, now: number): Promise<Write[]> {
  const { source: before, view, endsAt: usedUpUntil } = stored;
  if (!view) return removalWrites(context, stored, [], now);
  if ((usedUpUntil === undefined) === (before.record.usedUpUntil === undefined)) return [];
  const edit = (state: MeterState): MeterState =>
    usedUpUntil ? putAway(state, before.record) : takeOut(state, before.record, view.remaining ?? 0, true);
  return grantWrites(context, { before, record: { ...before.record, usedUpUntil }, happenings: [] }, now, { edit });
}
