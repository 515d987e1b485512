import { RetryLater } from '../../background/handler.ts';
import type { Changed } from '../../domain/audit/event.ts';
import { hasPassed } from '../../domain/basics/time.ts';
import { onboardingRefused, onboardingSucceeded } from '../../domain/subscriptions/onboarding.ts';
import type { Subscription } from '../../domain/subscriptions/record.ts';
import { loadProfile } from '../../repositories/profiles.ts';
import type { Source } from '../../repositories/sources.ts';
import { loadSubscription, subscriptionWrites } from '../../repositories/subscriptions.ts';
import { log } from '../../runtime/log.ts';
import { metric } from '../../runtime/metrics.ts';
import { replace, type Versioned, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { change, swap } from '../../table/write.ts';
import { detailsSent } from './account.ts';
import { createOrder, findAccount, findOrder, type PlacedOrder } from './client.ts';
import { type Attempt, type Conclusion, conclude, LONGEST_REQUEST, newAttempt } from './once.ts';
import { orderRequest } from './requests.ts';
import {
  type Link,
  loadLink,
  loadZuoraAccount,
  NO_LINK,
  type Order,
  type OrderIntent,
  type ZuoraAccount,
  type ZuoraContext,
  zuoraNumber,
} from './state.ts';

type Creation = Extract<Order, { action: 'create' }>;

/** Stores an order as in flight, before anything is sent. */
export function beginOrder(
  account: string,
  id: string,
  read: Versioned<Link> | undefined,
  intent: OrderIntent,
  now: number,
): Write {
  const link = read?.value ?? NO_LINK;
  const order: Order = { ...intent, number: zuoraNumber('O', id, link), attempt: newAttempt(now) };
  return replace(keys.zuoraLink(account, id), read, { ...link, order });
}

function linkAfter({ order: _, ...link }: Link, order: Order, conclusion: Conclusion<PlacedOrder>): Link {
  if (!('done' in conclusion)) return link;
  const placed = { ...link, ordersPlaced: link.ordersPlaced + 1 };
  if (order.action !== 'create') return { ...placed, live: order.action === 'cancel' ? undefined : order.target };
  const { accountNumber = order.target.accountNumber, subscriptionNumber = order.target.subscriptionNumber } =
    conclusion.done;
  return { ...placed, episode: order.episode, live: { ...order.target, accountNumber, subscriptionNumber } };
}

/** Gives up this subscription's claim to create the account, and remembers the first account that it gets. */
async function accountWrites(context: ZuoraContext, id: string, order: Creation, got?: string): Promise<Write[]> {
  const read = await loadZuoraAccount(context);
  const tried = order.createsAccount ? order.target.accountNumber : undefined;
  const { accountNumber = got, creator, triedNumber = tried } = read?.value ?? {};
  const known: ZuoraAccount = {
    accountNumber,
    creator: creator === id ? undefined : creator,
    triedNumber: accountNumber ? undefined : triedNumber,
  };
  return [replace(keys.zuoraAccount(context.account), read, known)];
}

/** The account that a failed order was to create, if an earlier one that was given up has created it after all. */
async function lateAccount({ zuora }: ZuoraContext, order: Order): Promise<string | undefined> {
  const { accountNumber } = order.target;
  const isThere = order.action === 'create' && order.createsAccount && (await findAccount(zuora, accountNumber));
  return isThere ? accountNumber : undefined;
}

/** An account that was there already has a currency of its own, which may not be ours. */
async function withCurrency({ zuora }: ZuoraContext, order: Order): Promise<Order> {
  if (order.action !== 'create' || order.createsAccount) return order;
  const found = await findAccount(zuora, order.target.accountNumber);
  return {
    ...order,
    target: { ...order.target, currency: found?.billingAndPayment?.currency ?? order.target.currency },
  };
}

async function onboardingOutcome(
  context: ZuoraContext,
  { record, revision }: Source<Subscription>,
  order: Creation,
  conclusion: Conclusion<PlacedOrder>,
  now: number,
): Promise<Changed<Subscription> | undefined> {
  if ('done' in conclusion) return onboardingSucceeded(record, order.episode, { ...context, now });
  const { failure } = conclusion;
  const { profile, revision: profileRevision } = await loadProfile(context);
  // A PUT since the order began may have mended what Zuora refuses.
  if (!failure?.isPermanent || revision !== order.revision || profileRevision !== order.profileRevision)
    return undefined;
  const refusal = {
    explanation: failure.explanation || failure.message,
    detailsSent: detailsSent({ account: context.account, subscription: record, profile }),
  };
  return onboardingRefused(record, order, refusal, { ...context, now });
}

/** Sends the order in flight, or finds out what became of it, and stores the outcome. Safe for two workers at once. */
export async function finishOrder(context: ZuoraContext, id: string): Promise<void> {
  const { table, account, zuora } = context;
  const inFlight = await loadLink(context, id);
  const order = inFlight?.value.order;
  if (!order) return;

  const subscription = (await loadSubscription(context, id))?.record;
  const customer = subscription && { account, subscription, profile: (await loadProfile(context)).profile };
  const store = (changes: Partial<Pick<Order, 'attempt' | 'watchUntil'>>): Promise<unknown> =>
    swap(table, keys.zuoraLink(account, id), inFlight, { ...inFlight.value, order: { ...order, ...changes } });
  const effect = {
    send: (key: string) => createOrder(zuora, orderRequest(order, customer, zuora), key),
    find: () => findOrder(zuora, order.number),
    store: (attempt: Attempt) => store({ attempt }),
  };
  // What has been deleted is not created any more, but may have been already.
  const isWanted = order.action !== 'create' || subscription !== undefined;
  const outcome = await conclude(order.attempt, effect, isWanted);
  const adopted = 'absent' in outcome ? await lateAccount(context, order) : undefined;
  // That account is reason enough for a refusal, so the next order is placed for it.
  const conclusion: Conclusion<PlacedOrder> = adopted ? { absent: true } : outcome;
  if (!isWanted && 'absent' in conclusion && !hasPassed(order.watchUntil, Date.now())) {
    const watchUntil = order.watchUntil ?? Date.now() + LONGEST_REQUEST;
    await store({ watchUntil });
    throw new RetryLater('The order of a deleted subscription may yet arrive', watchUntil - Date.now());
  }

  const placed = 'done' in conclusion ? await withCurrency(context, order) : order;
  await change(table, async (now) => {
    const read = await loadLink(context, id);
    if (read?.value.order?.attempt.key !== order.attempt.key) return [];
    const link = linkAfter(read.value, placed, conclusion);
    const writes = [replace(keys.zuoraLink(account, id), read, link)];
    if (order.action !== 'create') return writes;

    const before = await loadSubscription(context, id);
    const changed = before && (await onboardingOutcome(context, before, order, conclusion, now));
    return [
      ...writes,
      ...(await accountWrites(context, id, order, link.live?.accountNumber ?? adopted)),
      ...(changed ? await subscriptionWrites(context, { ...changed, before }, now) : []),
    ];
  });

  const failure = 'absent' in conclusion ? conclusion.failure : undefined;
  if (!failure) return;
  if (order.action !== 'create' || !failure.isPermanent) throw failure;
  log('ERROR', 'onboarding refused', {
    account,
    subscriptionId: id,
    reason: failure.message,
    ...metric(table, 'OnboardingsFailed'),
  });
}
