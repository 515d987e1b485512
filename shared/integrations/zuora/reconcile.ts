import { hasTimeForStep, inAccount } from '../../background/handler.ts';
import { DEFAULT_CURRENCY } from '../../domain/basics/money.ts';
import { instantOf } from '../../domain/basics/time.ts';
import { onboardingSucceeded } from '../../domain/subscriptions/onboarding.ts';
import { labelValue, type Subscription, ZUORA_ACCOUNT_LABEL } from '../../domain/subscriptions/record.ts';
import { loadCharge } from '../../repositories/charges/charges.ts';
import { closeMeters } from '../../repositories/charges/close.ts';
import { issueNextBill } from '../../repositories/invoices/next-bill.ts';
import { loadProfile } from '../../repositories/profiles.ts';
import type { Source } from '../../repositories/sources.ts';
import { loadSubscription, subscriptionWrites } from '../../repositories/subscriptions.ts';
import { replace, type Versioned, versionedOf, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { querySome } from '../../table/read.ts';
import { type Decision, transact } from '../../table/write.ts';
import { ServerError, ZuoraFailure } from './failure.ts';
import { beginOrder, finishOrder } from './orders.ts';
import {
  type Link,
  loadLink,
  loadZuoraAccount,
  NO_LINK,
  type UsageEntry,
  type ZuoraContext,
  type ZuoraSubscription,
  zuoraNumber,
} from './state.ts';
import { sendCharge } from './usage.ts';

const CHARGES_AT_ONCE = 100;

/** What to do outside the table once the decision's writes have committed. Undefined when Zuora is up to date. */
type Step = (() => Promise<void>) | undefined;

function isBilledDirectly(subscription?: Subscription): subscription is Subscription {
  return subscription?.billing?.route === 'direct' && subscription.billing.endedAt === undefined;
}

function ratePlanOf(
  { zuora }: ZuoraContext,
  { base: { zuoraRatePlanId } }: Subscription,
): Pick<ZuoraSubscription, 'ratePlanId' | 'namedRatePlanId'> {
  return { ratePlanId: zuoraRatePlanId ?? zuora.productRatePlanId, namedRatePlanId: zuoraRatePlanId };
}

async function planCreation(
  context: ZuoraContext,
  { record, revision }: Source<Subscription>,
  link: Versioned<Link> | undefined,
  { starts, currency }: { starts: number[]; currency: string },
  now: number,
): Promise<Decision<Step>> {
  const { account } = context;
  const { id } = record;
  const known = await loadZuoraAccount(context);
  const existing = labelValue(record.labels, ZUORA_ACCOUNT_LABEL) || known?.value.accountNumber;
  const creator = known?.value.creator;
  if (!existing && creator) return { writes: [], result: () => finishOrder(context, creator) };

  const numberOf = (kind: 'A' | 'S'): string => zuoraNumber(kind, id, link?.value ?? NO_LINK);
  const target = {
    accountNumber: existing ?? known?.value.triedNumber ?? numberOf('A'),
    subscriptionNumber: numberOf('S'),
    ...ratePlanOf(context, record),
    currency,
    since: Math.min(now, ...starts),
  };
  const episode = record.billing?.episode ?? 0;
  const intent = {
    action: 'create',
    createsAccount: !existing,
    target,
    effectiveAt: target.since,
    episode,
    revision,
    profileRevision: (await loadProfile(context)).revision,
  } as const;
  const claim = existing ? [] : [replace(keys.zuoraAccount(account), known, { ...known?.value, creator: id })];
  return { writes: [beginOrder(account, id, link, intent, now), ...claim], result: () => finishOrder(context, id) };
}

/** One charge that Zuora refuses, or stumbles over, does not keep the others back. */
async function sendCharges(
  context: ZuoraContext,
  live: ZuoraSubscription,
  outbox: Versioned<UsageEntry>[],
): Promise<void> {
  let setback: Error | undefined;
  for (const entry of outbox) {
    try {
      if (hasTimeForStep(context.table)) await sendCharge(context, live, entry);
    } catch (error) {
      if (!(error instanceof ZuoraFailure || error instanceof ServerError)) throw error;
      setback = error;
    }
  }
  if (setback) throw setback;
}

/** Compares Zuora with the subscription. In order: an order in flight, creation, charges, then cancellation. */
async function planStep(context: ZuoraContext, id: string, now: number): Promise<Decision<Step>> {
  const { table, account } = context;
  const link = await loadLink(context, id);
  const { order, live, episode } = link?.value ?? NO_LINK;
  const finish = (...writes: Write[]): Decision<Step> => ({ writes, result: () => finishOrder(context, id) });
  const upToDate = { writes: [], result: undefined };
  if (order) return finish();

  const source = await loadSubscription(context, id);
  const record = source?.record;
  // The last charges must be in the outbox before it is found empty.
  if (source && !isBilledDirectly(record)) {
    await closeMeters(context, source.record.pricedTypes);
    while (source.record.invoicing && (await issueNextBill(context)));
  }
  const outbox = source
    ? (await querySome(table, keys.zuoraOutbox(account, id), CHARGES_AT_ONCE)).map(versionedOf<UsageEntry>)
    : [];
  const owed = record?.zuora && record.zuora.episode > episode ? record.zuora : undefined;

  if (!live) {
    const first = outbox[0] && (await loadCharge(context, outbox[0].value.chargeId))?.value.view;
    const starts = [...(owed ? [owed.since] : []), ...(first ? [instantOf(first.fromTimestamp)] : [])];
    return source && starts.length > 0 && !record?.zuora?.refused
      ? planCreation(context, source, link, { starts, currency: record?.currency ?? DEFAULT_CURRENCY }, now)
      : upToDate;
  }
  if (source && owed) {
    // Revived before it was cancelled in Zuora, so the subscription there serves on.
    const changed = onboardingSucceeded(source.record, owed.episode, { ...context, now });
    const writes = changed ? await subscriptionWrites(context, { ...changed, before: source }, now) : [];
    return {
      writes: [replace(keys.zuoraLink(account, id), link, { ...link?.value, episode: owed.episode }), ...writes],
      result: async () => {},
    };
  }
  if (outbox.length > 0) return { writes: [], result: () => sendCharges(context, live, outbox) };
  if (!isBilledDirectly(record)) {
    const { endedAt, since = now } = source?.record.billing ?? {};
    // One that only carries a refund from the grace starts after ours has ended.
    const effectiveAt = Math.max(endedAt ?? since, live.since ?? 0);
    return finish(beginOrder(account, id, link, { action: 'cancel', target: live, effectiveAt }, now));
  }
  const target = { ...live, ...ratePlanOf(context, record) };
  if (target.namedRatePlanId === live.namedRatePlanId || target.ratePlanId === live.ratePlanId) return upToDate;
  return finish(
    beginOrder(
      account,
      id,
      link,
      { action: 'changePlan', target, oldRatePlanId: live.ratePlanId, effectiveAt: now },
      now,
    ),
  );
}

/** Brings one subscription's counterpart in Zuora up to date. */
export const reconcileZuora = inAccount(async (accountContext, id) => {
  const { table, config } = accountContext;
  if (!config.zuora) throw new Error('Work waits for Zuora, which is no longer configured');
  const context = { ...accountContext, zuora: config.zuora };
  while (hasTimeForStep(table)) {
    const step = await transact(table, (now) => planStep(context, id, now));
    if (!step) return undefined;
    await step();
  }
  return Date.now();
});
