import { removeGrant } from '../../shared/api/grants.ts';
import { GRANT_TAKEN_BACK } from '../../shared/domain/grants/grant.ts';
import { checkPreconditions } from '../../shared/http/preconditions.ts';
import { found, route } from '../../shared/http/route.ts';
import { loadGrant, removalWrites } from '../../shared/repositories/grants.ts';
import { change } from '../../shared/table/write.ts';

export const handler = route(removeGrant, (call) =>
  change(call.table, async (now) => {
    const stored = found(call, await loadGrant(call, call.id, now));
    checkPreconditions(call.preconditions, found(call, stored.view), stored.source.record.modifiedAt);
    return removalWrites(call, stored, [GRANT_TAKEN_BACK], now);
  }),
);
