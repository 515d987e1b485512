import { deleteSubscription } from '../../shared/api/subscriptions.ts';
import type { Happening } from '../../shared/domain/event.ts';
import { showSubscription } from '../../shared/domain/subscription/record.ts';
import { checkPreconditions } from '../../shared/http/preconditions.ts';
import { found, route } from '../../shared/http/route.ts';
import { loadSummary } from '../../shared/table/accounts.ts';
import { loadSubscription, subscriptionWrites } from '../../shared/table/subscriptions.ts';
import { change } from '../../shared/table/write.ts';

const happenings: Happening[] = [{ name: 'subscription.deleted', description: 'The subscription was deleted.' }];

export const handler = route(deleteSubscription, (call) =>
  change(call.table, async (now) => {
    const [stored, summary] = await Promise.all([loadSubscription(call, call.id), loadSummary(call)]);
    const before = found(call, stored);
    const { record } = before;
    checkPreconditions(call.preconditions, showSubscription(record, now), record.modifiedAt);
    return subscriptionWrites(call, { before, record, happenings, summary, deleted: true }, now);
  }),
);
