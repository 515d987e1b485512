import { earliest } from '../../domain/basics/time.ts';
import { countNameOf, type Entitlement, sourceIdOf } from '../../domain/metering/entitlement.ts';
import { isBlank, type Meter, type MeterState, meterTime, openMeter, stateOf } from '../../domain/metering/meter.ts';
import { applyOutcome, type BillingOutcome, settle } from '../../domain/metering/settle.ts';
import { type Item, itemOf, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { FORMAT_VERSION } from '../../table/layout.ts';
import { getItems } from '../../table/read.ts';
import { hasSingleCount, shelfContent, stateIn } from './content.ts';
import { loadMeter, type MeterContext, versionOf } from './read.ts';
import type { Shelf, ShelfRef } from './shelves.ts';
import { closingWrites, type SavedMeter, saveMeter } from './write.ts';

export interface EntitlementChange {
  sourceId: string;
  before: readonly ShelfRef[];
  after: readonly Shelf[];
  modifiedAt: number;
  /** For a subscription: what becomes of its accruals, and the types whose meters may hold some. */
  billing?: BillingOutcome & { types: readonly string[] };
  /** For a licence: the name of its counts, to which those that the first release began are moved. */
  countName?: string;
  /** The source cannot come back, so its counts go with it. */
  forgetsCounts?: boolean;
  /** For a grant that leaves its meter or returns: what that does to the meter's state. */
  meterEdit?: { type: string; edit(state: MeterState): MeterState };
  /** Sees each meter in use that the change touches, and may refuse. Usage cannot come between this and the commit. */
  guard?: (before: Meter, after: Meter) => void;
}

/** A meter with nothing to settle needs only its stamp moved, which other sources' changes do not get in the way of. */
function restamp(account: string, type: string, head: Item | undefined, stampChange: number, now: number): Write {
  return {
    update: keys.meter(account, type),
    changes: 'SET #format = :format, #revision = :revision, #asOf = :asOf ADD #stamp :change',
    when: 'attribute_not_exists(#pk) OR #revision = :revision',
    values: {
      ':format': FORMAT_VERSION,
      ':revision': versionOf({ head, shelves: [] }).revision,
      ':asOf': meterTime(stateIn(head, []), now),
      ':change': stampChange,
    },
  };
}

function countsAfter({ counts }: Meter, old: readonly Entitlement[], change: EntitlementChange): Meter['counts'] {
  const ours = new Set(old.map(countNameOf));
  const kept = Object.entries(counts).filter(([name]) => !(change.forgetsCounts && ours.has(name)));
  return Object.fromEntries(kept.map(([name, count]) => [(ours.has(name) && change.countName) || name, count]));
}

/** Charges what was held under the old entitlements up to now, and puts the new ones in their place. */
async function resettle(
  context: MeterContext,
  type: string,
  change: EntitlementChange,
  stampChange: number,
  now: number,
): Promise<SavedMeter> {
  const { config } = context;
  const read = await loadMeter(context, type);
  const settled = settle(read.meter, now, config);
  const stored = [...settled.entitlements, ...settled.dormant];
  const isOurs = (one: Entitlement): boolean => sourceIdOf(one) === change.sourceId;
  const state = {
    ...stateOf(change.billing ? applyOutcome(settled, change.billing, config) : settled),
    counts: countsAfter(settled, stored.filter(isOurs), change),
  };
  const added = change.after.find((shelf) => shelf.type === type)?.entitlements ?? [];
  const meter = settle(
    openMeter(
      type,
      change.meterEdit?.edit(state) ?? state,
      [...stored.filter((one) => !isOurs(one)), ...added],
      config,
    ),
    now,
    config,
  );
  change.guard?.(settled, meter);
  return saveMeter(context, read, meter, stampChange);
}

/** Replaces one source's entitlements. */
export async function entitlementWrites(
  context: MeterContext,
  change: EntitlementChange,
  now: number,
): Promise<Write[]> {
  const { table, account } = context;
  const { before, after, modifiedAt, billing, meterEdit } = change;
  const added = after.filter(({ id, stamp }) => !before.some((old) => old.id === id && old.stamp === stamp));
  const removed = before.filter((old) => !after.some(({ id }) => id === old.id));
  const changedTypes = new Set([...added, ...removed, ...(meterEdit ? [meterEdit] : [])].map(({ type }) => type));

  const types = [...new Set([...changedTypes, ...(billing?.types ?? [])])];
  const heads = await getItems(
    table,
    types.map((type) => keys.meter(account, type)),
  );

  const saveHead = async (type: string): Promise<SavedMeter[]> => {
    const sum = (refs: readonly ShelfRef[]): number =>
      refs.reduce((total, ref) => total + (ref.type === type ? ref.stamp : 0), 0);
    const stampChange = sum(after) - sum(before);
    const head = heads.find(({ sk }) => sk === keys.meter(account, type).sk);
    const state = stateIn(head, []);
    const holdsOurs = state.accruals.some(({ subscriptionId }) => subscriptionId === billing?.subscriptionId);
    if (!changedTypes.has(type) && !holdsOurs) return [];

    const rollsOver = added.some((shelf) => shelf.type === type && shelf.entitlements.some((one) => one.rollover));
    return isBlank(state) && !hasSingleCount(head) && !rollsOver
      ? [{ write: restamp(account, type, head, stampChange, now) }]
      : [await resettle(context, type, change, stampChange, now)];
  };
  const saved = (await Promise.all(types.map(saveHead))).flat();

  return [
    ...added.map(({ id, type, stamp, entitlements }) => {
      const dated = entitlements.map((one) => ({ ...one, modifiedAt }));
      return { put: itemOf(keys.shelf(account, type, id), shelfContent(type, dated), { stamp }) };
    }),
    ...removed.map(({ id, type }) => ({ delete: keys.shelf(account, type, id) })),
    ...saved.map(({ write }) => write),
    ...closingWrites(account, earliest(saved.map(({ newCloseAt }) => newCloseAt)), now),
  ];
}
