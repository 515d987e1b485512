import type { Announcement } from '../../domain/metering/announcements.ts';
import { type Meter, stateOf } from '../../domain/metering/meter.ts';
import { nextClosing } from '../../domain/metering/settle.ts';
import { itemOf, type Write } from '../../table/item.ts';
import { schedule } from '../../table/jobs.ts';
import { keys } from '../../table/keys.ts';
import type { AccountContext } from '../context.ts';
import { eventWrites } from '../events.ts';
import type { MeterContext, MeterVersion, StoredMeter } from './read.ts';

/** A head is read by every check and written by all usage, so it is deflated long before it would pass an item's size. */
const MOST_PLAIN_LENGTH = 8000;

export interface SavedMeter {
  write: Write;
  /** Set where the meter must be closed at another time than before. */
  newCloseAt?: number;
}

/** Saves a settled meter, provided that neither its state nor its entitlements have changed since it was read. */
export function saveMeter(context: MeterContext, read: MeterVersion, meter: Meter, stampChange = 0): SavedMeter {
  const { asOf, ...content } = stateOf(meter);
  const closeAt = nextClosing(meter, context.config);
  const attributes = { asOf, closeAt, revision: read.revision + 1, stamp: read.shelvesStamp + stampChange };
  const write = {
    put: itemOf(keys.meter(context.account, meter.type), content, attributes, MOST_PLAIN_LENGTH),
    when: 'attribute_not_exists(#pk) OR (#revision = :revision AND #stamp = :stamp)',
    values: { ':revision': read.revision, ':stamp': read.stamp },
  };
  return { write, newCloseAt: closeAt === read.closeAt ? undefined : closeAt };
}

/**
 * One job closes all of an account's meters that are due, and then schedules the next. It is named by its time, so
 * that no meter can put off another's closing.
 */
export function closingWrites(account: string, closeAt: number | undefined, now: number): Write[] {
  return closeAt === undefined
    ? []
    : [schedule({ kind: 'close', owner: account, subject: `@${closeAt}` }, closeAt, now)];
}

/** Usage on a new day puts the last one away, so history costs one more item a day and never a call. */
function historyWrites(account: string, { type, latestDay: last }: Meter, { latestDay }: Meter): Write[] {
  return last && last.day !== latestDay?.day ? [{ put: itemOf(keys.usageDay(account, type, last.day), last) }] : [];
}

export function meterWrites(context: MeterContext, read: StoredMeter, meter: Meter, now: number): Write[] {
  const { write, newCloseAt } = saveMeter(context, read, meter);
  const { account } = context;
  return [write, ...closingWrites(account, newCloseAt, now), ...historyWrites(account, read.meter, meter)];
}

/** The events of the usage that left the meter as it is. */
export function announcementWrites(
  context: AccountContext,
  { eventCount }: Meter,
  announcements: readonly Announcement[],
  now: number,
): Write[] {
  return announcements.flatMap(({ entitlementId: id, happening }, index) => {
    const sequenceCount = eventCount - announcements.length + index + 1;
    return eventWrites(context, happening, { resource: 'entitlement', id, sequenceCount }, now);
  });
}
