import type { Context, DynamoDBStreamEvent, ScheduledEvent } from 'aws-lambda';
import { closeAccount } from '../../shared/background/close.ts';
import { deliverBy } from '../../shared/background/deliver.ts';
import { tallyInvoice, updateDirectory } from '../../shared/background/directory.ts';
import { inAccount } from '../../shared/background/handler.ts';
import { issueInvoices } from '../../shared/background/invoices.ts';
import { advanceLicense, advanceSubscription, tidyGrant } from '../../shared/background/lifecycle.ts';
import { migrate, startMigration } from '../../shared/background/migration/job.ts';
import { purgeCharges } from '../../shared/background/purge.ts';
import { runJobs, type Worker } from '../../shared/background/runner.ts';
import { sweep } from '../../shared/background/sweep.ts';
import { syncAccounts } from '../../shared/background/sync.ts';
import { refreshPurchase } from '../../shared/integrations/aws-marketplace/refresh.ts';
import { reportUsage } from '../../shared/integrations/aws-marketplace/report.ts';
import { putOnBus } from '../../shared/integrations/event-bus.ts';
import { reconcileStripe } from '../../shared/integrations/stripe/job.ts';
import { reconcileReturns } from '../../shared/integrations/stripe/returns.ts';
import { readRecentReturns, startWatch, tracePayment } from '../../shared/integrations/stripe/watch.ts';
import { postWebhook } from '../../shared/integrations/webhook.ts';
import { updateContact } from '../../shared/integrations/zuora/contact.ts';
import { reconcileZuora } from '../../shared/integrations/zuora/reconcile.ts';
import { loadConfig } from '../../shared/runtime/environment.ts';
import { log } from '../../shared/runtime/log.ts';
import { metric } from '../../shared/runtime/metrics.ts';
import type { Job } from '../../shared/table/jobs.ts';
import { openTable } from '../../shared/table/table.ts';

const handlers: Required<Worker['handlers']> = {
  subscription: inAccount(advanceSubscription),
  license: inAccount(advanceLicense),
  grant: inAccount(tidyGrant),
  close: closeAccount,
  invoices: inAccount(issueInvoices),
  purge: purgeCharges,
  webhook: deliverBy(postWebhook),
  bus: deliverBy(putOnBus),
  stripe: inAccount(reconcileStripe),
  returns: inAccount(reconcileReturns),
  payment: tracePayment,
  recent: readRecentReturns,
  zuora: reconcileZuora,
  contact: updateContact,
  directory: inAccount(updateDirectory),
  tally: inAccount(tallyInvoice),
  sync: syncAccounts,
  refresh: refreshPurchase,
  report: reportUsage,
  migration: migrate,
};

function startedJobs({ Records }: DynamoDBStreamEvent): Job[] {
  const texts = Records.flatMap(({ dynamodb }) => (dynamodb?.NewImage?.start && dynamodb.NewImage.data?.S) || []);
  return [...new Set(texts)].map((text) => JSON.parse(text));
}

/** A job's failure is kept in its own item and never thrown, so it cannot block the stream. */
export async function handler(event: DynamoDBStreamEvent | ScheduledEvent, context: Context): Promise<{ ran: number }> {
  const worker = { table: openTable(() => context.getRemainingTimeInMillis()), config: loadConfig(), handlers };
  if ('Records' in event) return { ran: await runJobs(worker, startedJobs(event)) };
  await startMigration(worker.table);
  await startWatch(worker);
  // Only the schedule's sweep has a stream behind it: the local service has none.
  const isScheduled = event.source === 'aws.events';
  const ran = await sweep(worker, { hasStream: isScheduled });
  // The schedule's sign of life. Other callers, such as the local service, sweep too often to log it.
  if (isScheduled) log('INFO', 'swept', { ran, ...metric(worker.table, 'Sweeps') });
  return { ran };
}
