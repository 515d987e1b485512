import { isSame } from '../domain/basics/canonical.ts';
import { NIL_UUID } from '../domain/basics/ids.ts';
import { DEFAULT_CURRENCY } from '../domain/basics/money.ts';
import { Problem } from '../domain/basics/problem.ts';
import type { Charged } from '../domain/fees/charged.ts';
import { NOT_INVOICED } from '../domain/fees/invoicing.ts';
import { outstandingOf, refuseUnlessAbleToPay, takesPricedPlan } from '../domain/payments/payer.ts';
import { type EarlierSubscription, subscriptionOf } from '../domain/subscriptions/earlier-formats.ts';
import { subscriptionEntitlements } from '../domain/subscriptions/entitlements.ts';
import { type ChangedSubscription, nextMilestone, runningOf } from '../domain/subscriptions/lifecycle.ts';
import { costsMoney } from '../domain/subscriptions/plan-copy.ts';
import { heldPlansOf, type Subscription } from '../domain/subscriptions/record.ts';
import { isActive } from '../domain/subscriptions/schedule.ts';
import { termsAt } from '../domain/subscriptions/timeline.ts';
import { comingCopy, PARTS } from '../domain/subscriptions/waiting.ts';
import type { Item, Write } from '../table/item.ts';
import { type Job, schedule } from '../table/jobs.ts';
import { type AccountSummary, loadSummary, type SummaryChange } from './accounts.ts';
import type { AccountContext } from './context.ts';
import { billWrites } from './invoices/bills.ts';
import { loadInvoice } from './invoices/invoices.ts';
import type { EntitlementChange } from './meters/entitle.ts';
import { loadPayer } from './payments/payers.ts';
import { loadSource, recordWrite, type Source, type SourceChange, sourceOf, sourceWrites } from './sources.ts';

export interface SubscriptionChange extends SourceChange<Subscription>, Pick<ChangedSubscription, 'bills'> {
  /** From a decision that rests on these being all the subscriptions in force. */
  inForce?: readonly string[];
}

function inTodaysFormat(source: Source<Subscription | EarlierSubscription>): Source<Subscription> {
  return { ...source, record: subscriptionOf(source.record) };
}

export function subscriptionSourceOf(item: Item): Source<Subscription> {
  return inTodaysFormat(sourceOf(item));
}

export async function loadSubscription(context: AccountContext, id: string): Promise<Source<Subscription> | undefined> {
  const source = await loadSource<Subscription | EarlierSubscription>(context, 'subscription', id);
  return source && inTodaysFormat(source);
}

/** Restates what stands charged. No entitlement, job or event follows from that. */
export function chargedWrite(
  account: string,
  before: Source<Subscription>,
  restate: (charged: Charged[]) => Charged[],
): Write {
  const { invoicing = NOT_INVOICED } = before.record;
  return recordWrite(account, 'subscription', before, {
    ...before.record,
    invoicing: { ...invoicing, charged: restate(invoicing.charged) },
  });
}

/** An account keeps its first currency, so it cannot take prices that the file has in another. */
function inAccountsCurrency(record: Subscription, { currency }: AccountSummary): Subscription {
  const own = record.currency ?? DEFAULT_CURRENCY;
  if (!currency || own === currency) return record;
  const copies = heldPlansOf(record).flatMap((held) => [held, comingCopy(held)]);
  // A deal may hide the listed prices for now, but they return when it is dropped.
  if (!copies.some((copy) => costsMoney(copy) || costsMoney({ ...copy, deal: undefined })))
    return { ...record, currency };
  throw new Problem('conflict', {
    reason: `The account is billed in ${currency}, and the plan's prices are in ${own}`,
  });
}

/** What someone can ask for of its plans. Time changes none of it but through what waits. */
function choicesOf(stored: Subscription | undefined, now: number): unknown {
  if (!stored || !isActive(stored, now)) return undefined;
  return heldPlansOf(termsAt(stored, now)).map(({ planName, quantity, deal, waiting }) => [
    [planName, quantity, deal],
    PARTS.map((part) => waiting?.[part]),
  ]);
}

function accountChange({ before, record, deleted, inForce }: SubscriptionChange, now: number): SummaryChange {
  const { id, base, currency = DEFAULT_CURRENCY, end } = record;
  const { terms } = base;
  const isInForce = !deleted && isActive(record, now);
  return {
    terms,
    currency: [terms, comingCopy(base).terms].includes('paid') ? currency : undefined,
    plans: {
      added: isInForce && !before?.inForce ? id : undefined,
      removed: !isInForce && before?.inForce ? id : undefined,
      all: inForce && [...inForce.filter((other) => other !== id), ...(isInForce ? [id] : [])],
      isChange: !isSame(choicesOf(before?.record, now), deleted ? undefined : choicesOf(record, now)),
      cutShort: end?.resumableUntil !== undefined && !before?.record.end ? id : undefined,
    },
  };
}

function billingOutcome(
  { config }: AccountContext,
  change: SubscriptionChange,
  now: number,
): EntitlementChange['billing'] {
  const { before, record, deleted } = change;
  const running = runningOf(record, config, now);
  const movesAccruals = deleted || (before && !isSame(runningOf(before.record, config, now), running));
  return { subscriptionId: record.id, running, deleted, types: movesAccruals ? record.pricedTypes : [] };
}

function concernsZuora({ before, record, deleted }: SubscriptionChange): boolean {
  const facts = (state?: Subscription): unknown[] => [state?.billing, state?.zuora, state?.base.zuoraRatePlanId];
  const isBilledDirectly = [before?.record, record].some((state) => state?.zuora || state?.billing?.route === 'direct');
  return isBilledDirectly && (deleted || !isSame(facts(before?.record), facts(record)));
}

function jobsAfter({ account, config, actor }: AccountContext, change: SubscriptionChange, now: number): Job[] {
  const { record, deleted } = change;
  const jobs: Job[] = [];
  const own = { owner: account, subject: record.id };
  if (config.zuora && concernsZuora(change)) jobs.push({ kind: 'zuora', ...own });
  if (deleted && (record.pricedTypes.length > 0 || record.invoicing)) jobs.push({ kind: 'purge', ...own });
  // Only its record ends a purchased subscription. Otherwise a cancellation would buy a free grace period.
  const isEndedByCaller =
    actor.userId !== NIL_UUID && (deleted || record.base.terms !== 'paid' || !isActive(record, now));
  if (record.purchase && isEndedByCaller) jobs.push({ kind: 'sync', owner: record.purchase.recordId });
  return jobs;
}

export async function subscriptionWrites(
  context: AccountContext,
  asked: SubscriptionChange,
  now: number,
): Promise<Write[]> {
  const summary = asked.summary ?? (await loadSummary(context));
  const record = inAccountsCurrency(asked.record, summary);
  const change = { ...asked, record, summary };
  const consequences = {
    entitlements: subscriptionEntitlements(record, context.config, now),
    inForce: isActive(record, now),
    nextMilestone: nextMilestone(record),
    account: accountChange(change, now),
    forgetsCounts: change.deleted,
    billing: billingOutcome(context, change, now),
  };
  const writes = [
    ...(await sourceWrites(context, 'subscription', change, consequences, now)),
    ...billWrites(context.account, change.bills ?? [], [record.createdAt, summary.planChanges], now),
    ...jobsAfter(context, change, now).map((job) => schedule(job, now, now)),
  ];
  // Last, so that nobody is sent to pay for what would be refused anyway.
  const { config, actor } = context;
  if (config.stripe && !actor.isVendor && takesPricedPlan(change.before?.record, record, now)) {
    const payer = await loadPayer(context);
    const outstanding = outstandingOf(payer);
    refuseUnlessAbleToPay(
      payer,
      outstanding && (await loadInvoice(context, outstanding.invoiceId))?.value.view.paymentUrl,
    );
  }
  return writes;
}
