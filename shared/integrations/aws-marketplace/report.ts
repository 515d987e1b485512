import { hasTimeForStep, type JobHandler } from '../../background/handler.ts';
import { earliest } from '../../domain/basics/time.ts';
import {
  type Activity,
  EMPTY_LEDGER,
  isWithinWindow,
  type Ledger,
  nextReport,
  type OwedCharge,
  type Report,
} from '../../domain/marketplaces/report.ts';
import type { Subscription } from '../../domain/subscriptions/record.ts';
import { isActive } from '../../domain/subscriptions/schedule.ts';
import type { OutboxEntry } from '../../repositories/charges/billers.ts';
import { confirmCharge, loadCharge } from '../../repositories/charges/charges.ts';
import { closeMeters } from '../../repositories/charges/close.ts';
import type { Context } from '../../repositories/context.ts';
import { loadPurchase, refreshWrites } from '../../repositories/marketplaces/aws-purchases.ts';
import { loadMembers } from '../../repositories/marketplaces/members.ts';
import { loadSubscription } from '../../repositories/subscriptions.ts';
import { once } from '../../runtime/environment.ts';
import { log } from '../../runtime/log.ts';
import { metric } from '../../runtime/metrics.ts';
import { contentOf } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, querySome } from '../../table/read.ts';
import type { Table } from '../../table/table.ts';
import { change, swap } from '../../table/write.ts';
import { meterUsage } from './metering.ts';

/** A hundred accounts with twenty priced types each. */
const CHARGES_AT_ONCE = 2000;

/** Closes what is due in all of the purchase's accounts, so that an hour's total is whole. */
async function closeAccounts(context: Context, recordId: string, now: number): Promise<Activity> {
  const active: Subscription[] = [];
  for (const { account, subscriptionId } of await loadMembers(context.table, recordId)) {
    const subscription = (await loadSubscription({ ...context, account }, subscriptionId))?.record;
    if (subscription && isActive(subscription, now)) active.push(subscription);
    await closeMeters({ ...context, account }, subscription?.pricedTypes ?? []);
  }
  const metered = active.filter(({ purchase, pricedTypes }) => purchase?.meteredByAws && pricedTypes.length > 0);
  return { hasEnded: active.length === 0, meteredSince: earliest(metered.map(({ billing }) => billing?.since)) };
}

/** Leaves out the charges of deleted subscriptions. */
async function stillOwed(context: Context, entries: readonly OutboxEntry[]): Promise<OwedCharge[]> {
  const owed: OwedCharge[] = [];
  for (const { account, chargeId } of entries) {
    const charge = (await loadCharge({ ...context, account }, chargeId))?.value.view;
    if (charge && (await loadSubscription({ ...context, account }, charge.subscriptionID)))
      owed.push({ account, charge });
  }
  return owed;
}

async function send(context: Context, recordId: string, report: Report, isRepeat: boolean): Promise<'sent' | 'failed'> {
  const { table } = context;
  const { awsMarketplace } = context.config;
  const { timestamp, cents, charges } = report;
  // The total cannot be changed, since it may have arrived. It can be withheld.
  if (cents > 0 && charges.length > 0 && (await stillOwed(context, charges)).length === 0) return 'failed';
  const purchase = (await loadPurchase(table, recordId))?.value;
  const tell = (): Promise<string | undefined> => {
    if (!purchase || !awsMarketplace) throw new Error('Work waits for AWS Marketplace, which is no longer configured');
    return meterUsage(purchase, report, isRepeat, awsMarketplace);
  };
  const refusal = isWithinWindow(report, Date.now()) ? await tell() : 'The time for reporting it has passed';
  if (!refusal) return 'sent';
  if (cents === 0) {
    // Nothing is lost: what its charges come to is carried.
    log('WARN', 'idle hour not reported', { recordId, refusal, timestamp });
    return 'sent';
  }
  log('ERROR', 'usage not reported', { recordId, refusal, timestamp, cents, charges, ...metric(table, 'DeadLetters') });
  return 'failed';
}

/** The first release read a purchase's entitlements only on an event, so nothing else would start the regular readings. */
function startRefreshing(table: Table, recordId: string): Promise<undefined> {
  return change(table, async (now) => {
    const followed = (await loadPurchase(table, recordId))?.value.followed;
    return followed && followed.isPending === undefined ? refreshWrites([recordId], now) : [];
  });
}

/** Reports a purchase an hour at a time: fixes the total, sends it, then marks its charges. */
export const reportUsage: JobHandler = async (context, { owner: recordId }) => {
  const { table } = context;
  const now = Date.now();
  await startRefreshing(table, recordId);
  const activity = once(() => closeAccounts(context, recordId, now));
  const key = keys.awsLedger(recordId);
  let read = await getVersioned<Ledger>(table, key);
  const leftOver = read?.value.report;
  while (hasTimeForStep(table)) {
    const ledger = read?.value ?? EMPTY_LEDGER;
    const { report } = ledger;
    if (!report) {
      const closed = await activity();
      const outbox = await querySome(table, keys.awsOutbox(recordId), CHARGES_AT_ONCE);
      const next = nextReport(ledger, await stillOwed(context, outbox.map(contentOf<OutboxEntry>)), closed, now);
      if (!next || next.dueAt > now) return next?.dueAt;
      read = await swap(table, key, read, { ...ledger, report: next.report });
      continue;
    }
    const outcome = report.outcome ?? (await send(context, recordId, report, report === leftOver));
    if (!report.outcome && report.charges.length > 0)
      read = await swap(table, key, read, { ...ledger, report: { ...report, outcome } });
    for (const { account, chargeId } of report.charges) {
      if (!hasTimeForStep(table)) return Date.now();
      await confirmCharge({ ...context, account }, chargeId, outcome);
    }
    read = await swap<Ledger>(table, key, read, {
      lastHour: report.hour,
      carried: outcome === 'sent' ? report.remainder : ledger.carried,
    });
  }
  return Date.now();
};
