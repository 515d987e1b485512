import type { Changed, Happening } from '../audit/event.ts';
import { DAY, earliest, hasPassed, timestampOf } from '../basics/time.ts';
import type { Config } from '../catalogue/config.ts';
import { isPriced } from '../catalogue/prices.ts';
import type { Bill } from '../fees/bill.ts';
import type { BillingOutcome } from '../metering/settle.ts';
import { billerOf } from '../rating/accrual.ts';
import type { BillingRoute } from '../rating/rate.ts';
import { runOf, trackInvoicing } from './invoicing.ts';
import { givenBy } from './plan-copy.ts';
import { type End, heldPlansOf, isCloud, type Subscription } from './record.ts';
import { endsAt, isActive, periodOf, runsOutAt, waitEndsAt, waitingEndAt } from './schedule.ts';
import { nextTurn, termsAt } from './timeline.ts';
import { hasWaitingChange, VENDORS_TERMS, withOnly } from './waiting.ts';

export interface ChangedSubscription extends Changed<Subscription> {
  /** In order. Background work makes invoices of them. */
  bills?: Bill[];
}

const LATER_REMINDER_DAYS = [7, 1];

/** The due times, in order, of the reminders that have not been sent. */
function remindersLeft(subscription: Subscription): number[] {
  const { base, remindedAt = Number.NEGATIVE_INFINITY } = subscription;
  const { reminderBeforePeriod, waiting } = base;
  const end = runsOutAt(subscription);
  if (end === undefined || reminderBeforePeriod < 0 || waiting?.plan || waiting?.end) return [];
  return [reminderBeforePeriod, ...LATER_REMINDER_DAYS.filter((days) => days < reminderBeforePeriod)]
    .map((days) => end - days * DAY)
    .filter((due) => due > remindedAt);
}

/** When its terms next change by themselves, a month of its invoices ends, or it does. */
export function nextStop(subscription: Subscription): number | undefined {
  if (subscription.end || subscription.expiryAnnounced) return undefined;
  return earliest([nextTurn(subscription), subscription.invoicing?.month?.until, endsAt(subscription)]);
}

/** When `catchUp` will next have something to do. */
export function nextMilestone(subscription: Subscription): number | undefined {
  const stop = nextStop(subscription);
  return stop === undefined ? undefined : earliest([stop, ...remindersLeft(subscription)]);
}

export function billingRoute({ marketplace, purchase }: Subscription): BillingRoute {
  if (purchase?.meteredByAws) return `aws:${purchase.recordId}`;
  return purchase || isCloud(marketplace) ? 'cloud' : 'direct';
}

function trackEpisode(subscription: Subscription, config: Config, now: number): Subscription {
  const { billing } = subscription;
  const route =
    subscription.base.terms === 'paid' && isActive(subscription, now) ? billingRoute(subscription) : undefined;
  const running = billing?.endedAt === undefined ? billing : undefined;
  if (!route) return running ? { ...subscription, billing: { ...running, endedAt: now } } : subscription;

  const priced = heldPlansOf(subscription)
    .flatMap((held) => Object.entries(givenBy(held)))
    .flatMap(([type, given]) => (isPriced(given) ? [type] : []));
  const billed = { ...subscription, pricedTypes: [...new Set([...subscription.pricedTypes, ...priced])] };
  if (running?.route === route) return billed;

  const episode = (billing?.episode ?? 0) + 1;
  const started = { ...billed, billing: { episode, route, since: now } };
  return billerOf({ route }, config) === 'zuora'
    ? { ...started, zuora: { episode, since: now }, onboardStatus: 'in progress' }
    : started;
}

/** Starts or ends a billing episode, and bills, where the subscription's state asks for it. Every change ends with this. */
export function trackBilling(
  subscription: Subscription,
  config: Config,
  now: number,
): { record: Subscription; bills: Bill[] } {
  return trackInvoicing(trackEpisode(subscription, config, now), config, now);
}

function announce(name: Happening['name'], what: string, at: number): Happening {
  return { name, description: `The subscription ${what} at ${timestampOf(at)}.`, byService: true };
}

function passStop(before: Subscription, config: Config, at: number): Required<ChangedSubscription> {
  const { base } = before;
  const asked = waitingEndAt(before, at);
  if (asked) {
    const end: End = { ...asked, at, unusedTime: 'fee kept' };
    const left = trackBilling({ ...before, base: withOnly(base, VENDORS_TERMS, at), end }, config, at);
    const how = base.waiting?.end ? 'ended, as was asked,' : 'ended, since an invoice is overdue,';
    return { ...left, happenings: [announce('subscription.cancelled', how, at)] };
  }
  if (hasPassed(endsAt(before), at)) {
    const expired = trackBilling({ ...before, expiryAnnounced: true }, config, at);
    return { ...expired, happenings: [announce('subscription.expired', 'ended', at)] };
  }
  const { record, bills } = trackBilling(termsAt(before, at), config, at);
  const hasChanged = heldPlansOf(before).some(
    (held) => (hasWaitingChange(held) || held.waiting?.end) && waitEndsAt(before, held) === at,
  );
  const hasRenewed =
    before.invoicing?.month && record.invoicing?.month && periodOf(record, record.base, at).from === at;
  const happenings = [
    ...(hasChanged ? [announce('subscription.updated', 'made the change that waited', at)] : []),
    ...(hasRenewed ? [announce('subscription.renewed', 'began a new period', at)] : []),
  ];
  return { record, bills, happenings };
}

/** Does what the passing of time asks for. Of reminders or renewals that are overdue, it tells only of the latest. */
export function catchUp(subscription: Subscription, config: Config, now: number): Required<ChangedSubscription> {
  let record = subscription;
  const [bills, happenings]: [Bill[], Map<string, Happening>] = [[], new Map()];
  for (let at = nextStop(record); at !== undefined && at <= now; at = nextStop(record)) {
    const passed = passStop(record, config, at);
    record = passed.record;
    bills.push(...passed.bills);
    for (const happening of passed.happenings) happenings.set(happening.name, happening);
  }

  const end = isActive(record, now) ? runsOutAt(record) : undefined;
  const remindedAt = remindersLeft(record).findLast((reminder) => reminder <= now);
  if (end === undefined || remindedAt === undefined) return { record, bills, happenings: [...happenings.values()] };
  return {
    record: { ...record, remindedAt },
    bills,
    happenings: [...happenings.values(), announce('subscription.expiring', 'ends', end)],
  };
}

/** What is being billed at this instant, if anything. Accruals of anything else close. */
export function runningOf(stored: Subscription, config: Config, now: number): BillingOutcome['running'] {
  const { record } = catchUp(stored, config, now);
  const { billing } = record;
  if (!billing || billing.endedAt !== undefined) return undefined;
  return { episode: billing.episode, run: runOf(record), endsAt: endsAt(record) };
}
