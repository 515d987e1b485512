import { earliest, hasPassed } from '../domain/basics/time.ts';
import { catchUpLicense } from '../domain/licenses/changes.ts';
import { catchUp } from '../domain/subscriptions/lifecycle.ts';
import type { AccountContext } from '../repositories/context.ts';
import { loadGrant, tidyingWrites } from '../repositories/grants.ts';
import { licenseWrites, loadLicense } from '../repositories/licenses.ts';
import { loadSubscription, subscriptionWrites } from '../repositories/subscriptions.ts';
import { transact } from '../table/write.ts';
import { hasTimeForStep } from './handler.ts';

// Saving a source also sets its job's next due time, so a result matters only where nothing was due.

/** Renews, makes the changes that waited, reminds, announces the end, and removes entitlements that have run out. */
export async function advanceSubscription(context: AccountContext, id: string): Promise<number | undefined> {
  for (;;) {
    const { dueAt, hasMore } = await transact(context.table, async (now) => {
      const before = await loadSubscription(context, id);
      if (!before || !hasPassed(before.dueAt, now))
        return { writes: [], result: { dueAt: before?.dueAt, hasMore: false } };
      // A month at a time, so that each renewal has its event.
      const until = earliest([now, before.record.invoicing?.month?.until]) ?? now;
      const changed = catchUp(before.record, context.config, until);
      const writes = await subscriptionWrites(context, { ...changed, before }, now);
      return { writes, result: { dueAt: before.dueAt, hasMore: until < now } };
    });
    if (!hasMore || !hasTimeForStep(context.table)) return dueAt;
  }
}

export function advanceLicense(context: AccountContext, id: string): Promise<number | undefined> {
  return transact(context.table, async (now) => {
    const before = await loadLicense(context, id);
    const isDue = before && hasPassed(before.dueAt, now);
    const writes = isDue ? await licenseWrites(context, { ...catchUpLicense(before.record, now), before }, now) : [];
    return { writes, result: before?.dueAt };
  });
}

export function tidyGrant(context: AccountContext, id: string): Promise<number | undefined> {
  return transact(context.table, async (now) => {
    const stored = await loadGrant(context, id, now);
    return {
      writes: stored ? await tidyingWrites(context, stored, now) : [],
      result: stored?.view && stored.source.dueAt,
    };
  });
}
