import { DAY, earliest, hasPassed, timestampOf } from '../basics/time.ts';
import { type Config, meterKindOf, own, type PlanEntitlement } from '../catalogue/config.ts';
import { isPriced } from '../catalogue/prices.ts';
import { boundOf } from '../catalogue/values.ts';
import { type Entitlement, identified, type Unidentified } from '../metering/entitlement.ts';
import type { Rate } from '../rating/rate.ts';
import { givenBy, type HeldPlan } from './held-plan.ts';
import { refundRunOf, runOf } from './invoicing.ts';
import { catchUp } from './lifecycle.ts';
import { lessWithheld } from './proration.ts';
import { endsAt, type Subscription } from './record.ts';
import { nextTurn } from './timeline.ts';

type Given = Pick<Unidentified, 'type' | 'limit'> & Partial<Unidentified>;

function entitledUntil(subscription: Subscription): number | undefined {
  const { cancelledAt, leavesAt, terms, billing, hasNoGrace, gracePeriod } = subscription;
  const end = endsAt(subscription);
  // One that was upgraded and cancelled in one step has never been active on paid terms.
  const endsAtOnce = (cancelledAt ?? leavesAt) === end && (terms === 'trial' || !billing || hasNoGrace);
  return end === undefined || endsAtOnce ? end : end + Math.max(0, gracePeriod) * DAY;
}

function rateOf(subscription: Subscription, { planName: plan }: HeldPlan, given: PlanEntitlement): Rate | undefined {
  if (!isPriced(given)) return undefined;
  const { price, tiers, units, roundUp, per, included = 0, budget } = given;
  const { billing, currency, purchase } = subscription;
  const { route = 'direct', episode = 0 } = billing ?? {};
  const payer = { route, episode, plan, currency, run: runOf(subscription) };
  return { price, tiers, units, roundUp, per, included, budget, ...payer, isWaived: purchase?.freeTrial };
}

function givenThrough(subscription: Subscription, held: HeldPlan): Given[] {
  const waiting = held.next && givenBy(held.next.plan);
  return Object.entries(givenBy(held)).map(([type, whole]) => {
    const given = lessWithheld(whole, own(held.withheld?.units ?? {}, type));
    const { kind, limit, reset, rollover } = given;
    const toCome = waiting ? (own(waiting, type)?.limit ?? 0) : limit;
    return {
      type,
      kind,
      limit,
      ceiling: kind !== 'quota' && kind !== 'flag' && boundOf(toCome) < boundOf(limit) ? toCome : undefined,
      addOn: held === subscription ? undefined : held.planName,
      rate: rateOf(subscription, held, given),
      refundRun: kind === 'quota' ? refundRunOf(subscription) : undefined,
      months: subscription.interval && subscription.months,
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
  const { id, terms, upgrades, addOns = [], createdAt, createdBy, product, productVersion } = subscription;
  const turn = nextTurn(subscription);
  const planned = [subscription, ...addOns].flatMap((held) => givenThrough(subscription, held));
  const phases = [...planned, ...contracted(subscription, config)].map((given) => {
    const until = earliest([turn ?? entitledUntil(subscription), given.until]);
    const validUntilTimestamp = until === undefined ? undefined : timestampOf(until);
    const phase = identified({
      ...given,
      sourceSubscription: id,
      trial: terms === 'trial' || undefined,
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
  if (subscription.selfServed && subscription.onboardStatus === 'failed') return [];
  return phasesFrom(subscription, config, subscription.createdAt).filter(
    ({ limit, from, until }) => limit !== 0 && !hasPassed(until, Math.max(from, now)),
  );
}
