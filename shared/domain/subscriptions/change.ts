import { describeChanges } from '../audit/event.ts';
import { type Circumstances, modified } from '../audit/metadata.ts';
import { differingKeys, isSame } from '../basics/canonical.ts';
import { type ChangedSubscription, catchUp, trackBilling } from './lifecycle.ts';
import { type Subscription, withEachPlan } from './record.ts';
import { withReplaced } from './replaced.ts';
import { isActive, leavesAt } from './schedule.ts';
import { termsAt } from './timeline.ts';
import { showSubscription } from './view.ts';
import { comingCopy, hasWaitingChange } from './waiting.ts';

function changedFields(before: Subscription, after: Subscription, now: number): string[] {
  const fieldsOf = (subscription: Subscription): object => ({
    ...showSubscription(subscription, now),
    metadata: undefined,
    'metadata.labels': subscription.labels,
    paymentExpiry: subscription.paymentExpiry,
    paymentFirstName: subscription.paymentFirstName,
    paymentLastName: subscription.paymentLastName,
    paymentAddress: subscription.paymentAddress,
    quantity: subscription.base.quantity,
    price: subscription.base.deal?.price,
    addOns: subscription.addOns,
    next: hasWaitingChange(subscription.base) ? comingCopy(subscription.base) : undefined,
    endsTimestamp: leavesAt(subscription, subscription.base),
  });
  const fields = differingKeys(fieldsOf(before), fieldsOf(after));
  // The end, the plan or the purchase can change with no change to any field.
  return fields.length > 0 ? fields : ['entitlements'];
}

/** What waits is from now on reckoned from this instant. */
function waitingSince(subscription: Subscription, since: number): Subscription {
  if (subscription.end) return subscription;
  return withEachPlan(subscription, (held) => ({ ...held, waiting: held.waiting && { ...held.waiting, since } }));
}

/** Edits a subscription as of now, and does the bookkeeping that every edit needs. Undefined if nothing changes. */
export function changeSubscription(
  stored: Subscription,
  { config, actor, now }: Circumstances,
  edit: (current: Subscription) => Subscription,
): ChangedSubscription | undefined {
  const { record: current, happenings, bills } = catchUp(stored, config, now);
  const edited = edit(current);
  if (isSame(edited, current)) return undefined;

  // An edit may end the period, and then what waited for that comes now.
  const settled = termsAt(waitingSince(edited, now), now);
  const expiryAnnounced = isActive(settled, now) ? undefined : settled.expiryAnnounced;
  const tracked = trackBilling({ ...settled, expiryAnnounced }, config, now);
  const record = modified(tracked.record, actor, now);
  const isCancellation = !current.end && record.end;
  const name = isCancellation ? 'subscription.cancelled' : 'subscription.updated';
  return {
    record,
    bills: [...bills, ...tracked.bills.map((bill) => withReplaced(bill, current))],
    happenings: [
      ...happenings,
      { name, description: describeChanges(changedFields(waitingSince(current, now), record, now)) },
    ],
  };
}
