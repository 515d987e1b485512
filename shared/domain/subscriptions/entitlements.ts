import { DAY, earliest, hasPassed, timestampOf } from '../basics/time.ts';
import { type Config, meterKindOf, own, type PlanEntitlement } from '../catalogue/config.ts';
import { isPriced } from '../catalogue/prices.ts';
import { boundOf, limitOf } from '../catalogue/values.ts';
import { type Entitlement, identified, type Unidentified } from '../metering/entitlement.ts';
import type { Rate } from '../rating/rate.ts';
import { refundRunOf, runOf } from './invoicing.ts';
import { catchUp } from './lifecycle.ts';
import { type Entitlements, givenBy, unitsOf } from './plan-copy.ts';
import { lessWithheld } from './proration.ts';
import { addOnNameOf, type HeldPlan, heldPlansOf, isSelfServed, type Subscription } from './record.ts';
import { endsAt, waitingEndAt } from './schedule.ts';
import { nextTurn } from './timeline.ts';
import { comingCopy, hasWaitingChange } from './waiting.ts';

type Given = Pick<Unidentified, 'type' | 'limit'> & Partial<Unidentified>;

function entitledUntil(subscription: Subscription): number | undefined {
  const { base, billing } = subscription;
  const end = endsAt(subscription);
  const asked = subscription.end ?? waitingEndAt(subscription, end);
  // One that was upgraded and cancelled in one step has never been active on paid terms.
  const endsAtOnce = asked && (base.terms === 'trial' || !billing || !asked.hasGrace);
  return end === undefined || endsAtOnce ? end : end + Math.max(0, base.gracePeriod) * DAY;
}

function rateOf(subscription: Subscription, { planName: plan }: HeldPlan, given: PlanEntitlement): Rate | undefined {
  if (!isPriced(given)) return undefined;
  const { price, tiers, units, roundUp, per, included = 0, budget } = given;
  const { billing, currency, purchase, overdue } = subscription;
  const isOverdue = overdue && given.kind === 'quota' ? true : undefined;
  const { route = 'direct', episode = 0 } = billing ?? {};
  const payer = { route, episode, plan, currency, run: runOf(subscription) };
  return { price, tiers, units, roundUp, per, included, budget, ...payer, isWaived: purchase?.freeTrial, isOverdue };
}

/** What a plan will give once what waits has come. Undefined if that changes nothing, or the whole subscription ends. */
function toComeOf(subscription: Subscription, held: HeldPlan): Entitlements | undefined {
  if (subscription.end) return undefined;
  const { base } = subscription;
  const isLeaving = held !== base && (held.waiting?.end || !comingCopy(base).interval);
  if (isLeaving) return {};
  return hasWaitingChange(held) ? givenBy(comingCopy(held)) : undefined;
}

function givenThrough(subscription: Subscription, held: HeldPlan): Given[] {
  const toCome = toComeOf(subscription, held);
  // A rise makes up for another plan's fall only if it comes with this month's end, as an add-on's changes do.
  const comesThisMonth = held.interval === 'month';
  return Object.entries(givenBy(held)).map(([type, whole]) => {
    const given = lessWithheld(whole, own(held.withheld ?? {}, type));
    const { kind, limit, reset, rollover } = given;
    const isCapacity = kind !== 'quota' && kind !== 'flag';
    const coming = toCome && isCapacity ? (own(toCome, type)?.limit ?? 0) : limit;
    // What is held goes on being charged, so an overdue invoice lowers only the limit for taking more.
    const later = subscription.overdue && isCapacity ? limitOf(Math.min(boundOf(coming), unitsOf(given).free)) : coming;
    return {
      type,
      kind,
      limit,
      ceiling: boundOf(later) < boundOf(limit) || (comesThisMonth && later !== limit) ? later : undefined,
      addOn: addOnNameOf(subscription, held),
      rate: rateOf(subscription, held, given),
      refundRun: kind === 'quota' ? refundRunOf(subscription) : undefined,
      months: subscription.base.interval && subscription.months,
      reset,
      rollover,
    };
  });
}

/** A contract's items are unpriced, and are of whatever kind their types have. */
function contracted({ purchase }: Subscription, config: Config): Given[] {
  return (purchase?.items ?? []).map(({ type, limit, expiresAt }, index, items) => {
    const place = items.slice(0, index).filter((item) => item.type === type).length;
    return { type, kind: meterKindOf(config, type), limit, place, until: expiresAt };
  });
}

/** From an instant on, in phases that each last while the terms stay as they are. */
function phasesFrom(subscription: Subscription, config: Config, from: number): Entitlement[] {
  const { id, base, upgrades, createdAt, createdBy, product, productVersion } = subscription;
  const turn = nextTurn(subscription);
  const planned = heldPlansOf(subscription).flatMap((held) => givenThrough(subscription, held));
  const phases = [...planned, ...contracted(subscription, config)].map((given) => {
    const until = earliest([turn ?? entitledUntil(subscription), given.until]);
    const validUntilTimestamp = until === undefined ? undefined : timestampOf(until);
    const phase = identified({
      ...given,
      sourceSubscription: id,
      trial: base.terms === 'trial' || undefined,
      from,
      graceFrom: endsAt(subscription),
      until,
      createdAt,
      createdBy,
      shown: { product, productVersion, validFromTimestamp: timestampOf(createdAt), validUntilTimestamp },
    });
    return upgrades ? { ...phase, count: `${phase.id}-${upgrades}` } : phase;
  });
  return turn === undefined
    ? phases
    : [...phases, ...phasesFrom(catchUp(subscription, config, turn).record, config, turn)];
}

/** What a subscription gives from now on. */
export function subscriptionEntitlements(subscription: Subscription, config: Config, now: number): Entitlement[] {
  if (isSelfServed(subscription) && subscription.onboardStatus === 'failed') return [];
  return phasesFrom(subscription, config, subscription.createdAt).filter(
    ({ limit, from, until }) => limit !== 0 && !hasPassed(until, Math.max(from, now)),
  );
}
