import { earliest, hasPassed } from '../domain/basics/time.ts';
import { grantsToTidy } from '../domain/grants/used-up.ts';
import { hasGrantsToTidy, refundedToUsedUp } from '../domain/metering/meter.ts';
import { closeMeter } from '../repositories/charges/close.ts';
import type { AccountContext } from '../repositories/context.ts';
import { loadGrantRecords } from '../repositories/grants.ts';
import { loadMeters } from '../repositories/meters/read.ts';
import { closingWrites } from '../repositories/meters/write.ts';
import { change } from '../table/write.ts';
import { hasTimeForStep, inAccount } from './handler.ts';
import { tidyGrant } from './lifecycle.ts';

/** Grants that are used up leave their meters, and those that a refund has reached return. False if time ran out. */
async function tidyGrants(context: AccountContext): Promise<boolean> {
  for (;;) {
    const meters = (await loadMeters(context)).stored().map(({ meter }) => meter);
    const grants = meters.some(refundedToUsedUp) ? await loadGrantRecords(context) : [];
    const ids = meters.flatMap((meter) => grantsToTidy(meter, grants));
    if (ids.length === 0) return true;
    for (const id of ids) {
      if (!hasTimeForStep(context.table)) return false;
      await tidyGrant(context, id);
    }
  }
}

/** Closes the meters that are due. Each of those schedules its own next closing, and this does so for the others. */
export const closeAccount = inAccount(async (context) => {
  const now = Date.now();
  const meters = (await loadMeters(context)).stored();
  for (const known of meters) if (hasPassed(known.closeAt, now)) await closeMeter(context, known.meter.type, { known });

  if (meters.some(({ meter }) => hasGrantsToTidy(meter)) && !(await tidyGrants(context))) return Date.now();

  const next = earliest(meters.map(({ closeAt }) => (hasPassed(closeAt, now) ? undefined : closeAt)));
  return change(context.table, async (now) => closingWrites(context.account, next, now));
});
