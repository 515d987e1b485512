// Customers cannot pay for less of a capacity than they hold. Only the transaction can know what that is.

import { isSame } from '../basics/canonical.ts';
import { Problem } from '../basics/problem.ts';
import { own } from '../catalogue/config.ts';
import { limitToCome } from '../metering/access.ts';
import type { Meter } from '../metering/meter.ts';
import { copyOf } from './plan-copy.ts';
import type { AddOnName, HeldPlan } from './record.ts';
import { comingCopy, hasWaitingChange } from './waiting.ts';

export type CapacityGuard = (before: Meter, after: Meter) => void;

function guardWhere(isChosen: (type: string, old: number, limit: number) => boolean): CapacityGuard {
  return (before, after) => {
    const { kind, type, held, asOf } = after;
    if (kind !== 'capacity') return;
    const limit = limitToCome(after, asOf);
    if (held <= limit || !isChosen(type, limitToCome(before, asOf), limit)) return;
    const reason = `The account holds ${held} of ${type}, and its limit would be ${limit}; release some first`;
    throw new Problem('conflict', { reason, limit, used: held, remaining: 0 });
  };
}

/** For a customer's PUT on one plan. `before` is absent where it starts or resumes. */
export function capacityGuard(
  before: HeldPlan | undefined,
  after: HeldPlan,
  addOn: AddOnName,
): CapacityGuard | undefined {
  const isNewWait = hasWaitingChange(after) && (!before || !isSame(comingCopy(before), comingCopy(after)));
  if (before && !isNewWait && isSame(copyOf(before), copyOf(after))) return undefined;
  // More from an add-on is always welcome.
  if (addOn !== undefined) return guardWhere((_, old, limit) => limit < old);
  const { entitlements, deal } = after;
  const isBoughtByQuantity = (type: string): boolean =>
    own({ ...entitlements, ...deal?.entitlements }, type)?.perQuantity === true;
  return guardWhere((type, old, limit) => limit !== old || (!before && isBoughtByQuantity(type)));
}
