import type { Changed } from '../domain/audit/event.ts';
import type { Audited } from '../domain/audit/metadata.ts';
import { isUuid } from '../domain/basics/ids.ts';
import { earliest } from '../domain/basics/time.ts';
import type { Entitlement } from '../domain/metering/entitlement.ts';
import { type Item, replace, unchangedSince, versionedOf, type Write } from '../table/item.ts';
import { reschedule } from '../table/jobs.ts';
import { keys } from '../table/keys.ts';
import { getItem } from '../table/read.ts';
import { type AccountSummary, loadSummary, type SummaryChange, summaryWrites } from './accounts.ts';
import type { AccountContext } from './context.ts';
import { wakeDirectory } from './directory/wake.ts';
import { eventWrites } from './events.ts';
import { type EntitlementChange, entitlementWrites } from './meters/entitle.ts';
import { refOf, type ShelfRef, shelvesOf } from './meters/shelves.ts';

/** The sources of entitlements. */
export type SourceKind = 'subscription' | 'license' | 'grant';

/** A source, and what was last written on its behalf. */
export interface Source<T> {
  record: T;
  revision: number;
  shelves: ShelfRef[];
  inForce: boolean;
  /** When its own job is due. */
  dueAt?: number;
  eventCount: number;
}

/** The stored format calls its shelves `grants`. */
type StoredSource<T> = Omit<Source<T>, 'revision' | 'shelves'> & { grants: ShelfRef[] };

export function sourceOf<T>(item: Item): Source<T> {
  const { value, revision } = versionedOf<StoredSource<T>>(item);
  const { grants: shelves, ...rest } = value;
  return { ...rest, shelves, revision };
}

export async function loadSource<T>(
  { table, account }: AccountContext,
  kind: SourceKind,
  id: string,
): Promise<Source<T> | undefined> {
  const item = isUuid(id) ? await getItem(table, keys[kind](account, id)) : undefined;
  return item && sourceOf<T>(item);
}

/** Saves a change of a record that nothing else follows from. */
export function recordWrite<T extends { id: string }>(
  account: string,
  kind: SourceKind,
  before: Source<T>,
  record: T,
): Write {
  const { shelves: grants, revision, ...rest } = before;
  const content: StoredSource<T> = { ...rest, grants, record };
  return replace(keys[kind](account, record.id), before, content);
}

export interface SourceChange<T> extends Changed<T>, Pick<EntitlementChange, 'guard'> {
  /** Absent for a new source. */
  before?: Source<T>;
  /** As the decision saw it, if it looked. */
  summary?: AccountSummary;
  deleted?: boolean;
}

/** What follows from a source's state. */
export interface Consequences extends Pick<EntitlementChange, 'billing' | 'countName' | 'forgetsCounts' | 'meterEdit'> {
  entitlements: Entitlement[];
  inForce: boolean;
  nextMilestone?: number;
  account?: Omit<SummaryChange, 'count' | 'mayPassLimit'>;
}

/** A source with its entitlements, its events, its job and the account's summary: all that must commit together. */
export async function sourceWrites<T extends Audited & { id: string }>(
  context: AccountContext,
  kind: SourceKind,
  { before, record, happenings, summary, deleted, guard }: SourceChange<T>,
  consequences: Consequences,
  now: number,
): Promise<Write[]> {
  const { account } = context;
  const { id, modifiedAt } = record;
  const key = keys[kind](account, id);
  const entitlements = deleted ? [] : consequences.entitlements;
  const shelves = shelvesOf(id, entitlements, context.config);
  const inForce = !deleted && consequences.inForce;
  // The job also removes entitlements that have run out, which keeps a check's query short.
  const dueAt = deleted ? undefined : earliest([consequences.nextMilestone, ...entitlements.map(({ until }) => until)]);
  const eventsBefore = before?.eventCount ?? 0;
  const content: StoredSource<T> = {
    record,
    grants: shelves.map(refOf),
    inForce,
    dueAt,
    eventCount: eventsBefore + happenings.length,
  };
  const { billing, countName, forgetsCounts, meterEdit } = consequences;
  const change = {
    sourceId: id,
    before: before?.shelves ?? [],
    after: shelves,
    modifiedAt,
    billing,
    countName,
    forgetsCounts,
    meterEdit,
    guard,
  };
  return [
    deleted ? { delete: key, ...unchangedSince(before) } : replace(key, before, content),
    ...summaryWrites(account, summary ?? (await loadSummary(context)), {
      ...consequences.account,
      count: [kind === 'grant' ? 'grants' : 'inForce', Number(inForce) - Number(before?.inForce ?? false)],
      // A grant that gets units back was sold already.
      mayPassLimit: kind === 'grant' && before !== undefined,
    }),
    ...reschedule({ kind, owner: account, subject: id }, before?.dueAt, dueAt, now),
    // Of a licence or a grant, the directory needs to know only that the account exists.
    ...(kind === 'subscription' || !before ? [wakeDirectory(account, now)] : []),
    ...happenings.flatMap((happening, index) =>
      eventWrites(context, happening, { resource: kind, id, sequenceCount: eventsBefore + index + 1 }, now),
    ),
    ...(await entitlementWrites(context, change, now)),
  ];
}
