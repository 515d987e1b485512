import { Problem } from '../domain/basics/problem.ts';
import { type AccountPlans, activeOf, type PlanOutcome } from '../domain/subscriptions/account.ts';
import type { Subscription } from '../domain/subscriptions/record.ts';
import type { Write } from '../table/item.ts';
import { keys } from '../table/keys.ts';
import { getItems, queryPages } from '../table/read.ts';
import { type AccountSummary, loadSummary } from './accounts.ts';
import type { AccountContext } from './context.ts';
import type { Source } from './sources.ts';
import { subscriptionSourceOf, subscriptionWrites } from './subscriptions.ts';

type Reader = Pick<AccountContext, 'table' | 'account'>;

export interface StoredPlans extends AccountPlans {
  summary: AccountSummary;
  sources: readonly Source<Subscription>[];
}

export async function loadSubscriptions(
  { table, account }: Reader,
  ids: readonly string[],
): Promise<Source<Subscription>[]> {
  const wanted = ids.map((id) => keys.subscription(account, id));
  return (await getItems(table, wanted)).map(subscriptionSourceOf);
}

/** The first release kept no list of them. The first change through the plan routes makes one. */
async function searchInForce({ table, account }: Reader, cutShort?: string): Promise<Source<Subscription>[]> {
  const sources: Source<Subscription>[] = [];
  for await (const page of queryPages(table, keys.subscription(account)))
    sources.push(...page.map(subscriptionSourceOf).filter(({ inForce, record }) => inForce || record.id === cutShort));
  return sources;
}

/** Two calls, however many subscriptions the account has had. */
export async function loadPlans(context: Reader, now: number): Promise<StoredPlans> {
  const summary = await loadSummary(context);
  const { plans, cutShort, hasAllPlans } = summary;
  const sources = hasAllPlans
    ? await loadSubscriptions(context, [...new Set([...plans, ...(cutShort ? [cutShort] : [])])])
    : await searchInForce(context, cutShort);
  const records = sources.map(({ record }) => record);
  return {
    summary,
    sources,
    history: summary,
    inForce: activeOf(records, now),
    cutShort: records.find(({ id }) => id === cutShort),
  };
}

/** Commits only if no other change of the account's plans has come since they were read. */
export async function planWrites(
  context: AccountContext,
  { summary, sources }: StoredPlans,
  { stored, changed, guard }: PlanOutcome,
  now: number,
): Promise<Write[]> {
  if (!changed) return [];
  const before = sources.find(({ record }) => record === stored);
  const inForce = sources.filter((source) => source.inForce).map(({ record }) => record.id);
  return subscriptionWrites(context, { ...changed, before, summary, guard, inForce }, now);
}

/** Refuses whatever the change would, but for the lack of a way to pay, and stores nothing. */
export async function rehearsePlan(
  context: AccountContext,
  plans: StoredPlans,
  outcome: PlanOutcome,
  now: number,
): Promise<void> {
  await planWrites(context, plans, outcome, now).catch((error) => {
    if (!(error instanceof Problem && error.problem === 'paymentRequired')) throw error;
  });
}
