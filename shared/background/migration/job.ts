// Visits every item of a table once, to give what an earlier release stored all that this one keeps. Only this scans.

import { ScanCommand } from '@aws-sdk/lib-dynamodb';
import { HOUR, MINUTE } from '../../domain/basics/time.ts';
import type { Context } from '../../repositories/context.ts';
import { checkFormat, type Item, replace } from '../../table/item.ts';
import { type Job, schedule } from '../../table/jobs.ts';
import { type Key, keys, migrationPartition, STRIPE_PARTITION } from '../../table/keys.ts';
import { FORMAT_VERSION } from '../../table/layout.ts';
import { getItem, getVersioned } from '../../table/read.ts';
import type { Table } from '../../table/table.ts';
import { change, swap } from '../../table/write.ts';
import { hasTimeForStep, type JobHandler } from '../handler.ts';
import { visit } from './visit.ts';

/** Under another name, it runs again on every table. So a release that adds a step gives it one. */
const JOB: Job = { kind: 'migration', owner: 'ledger' };

const PAGE_SIZE = 500;

/** While a deploy is under way, the earlier release's functions can still write behind the scan. */
const SECOND_PASS_AFTER = HOUR;

interface Progress {
  /** The last item visited in this pass. */
  after?: Key;
  /** Of the items visited so far. Absent while there have been none. */
  oldestFormat?: number;
  isSecondPass?: boolean;
  isDone?: boolean;
}

/** The tables that this instance knows to have had their migration started. */
const started = new Set<string>();

export async function startMigration(table: Table): Promise<void> {
  if (started.has(table.name)) return;
  const key = keys.migration(JOB.owner);
  await change(table, async (now) =>
    (await getItem(table, key)) ? [] : [replace(key, undefined, {}), schedule(JOB, now, now)],
  );
  started.add(table.name);
}

/** Visits the next page, or as much of it as there is time for. With no `after`, the pass is complete. */
async function visitPage(context: Context, progress: Progress): Promise<Progress> {
  const { table } = context;
  const input = { TableName: table.name, ExclusiveStartKey: progress.after, Limit: PAGE_SIZE, ConsistentRead: true };
  const { Items = [], LastEvaluatedKey } = await table.read((client) => client.send(new ScanCommand(input)));
  // A worker writes these even to an empty table.
  const isWorkers = ({ pk }: Item): boolean => pk.startsWith(migrationPartition('')) || pk === STRIPE_PARTITION;
  const items = (Items as Item[]).map(checkFormat).filter((item) => !isWorkers(item));
  let { oldestFormat } = progress;
  for (const item of items) {
    await visit(context, item);
    oldestFormat = Math.min(item.format, oldestFormat ?? item.format);
    if (!hasTimeForStep(table)) return { ...progress, oldestFormat, after: { pk: item.pk, sk: item.sk } };
  }
  return { ...progress, oldestFormat, after: LastEvaluatedKey as Key | undefined };
}

export const migrate: JobHandler = async (context, { owner }) => {
  const { table } = context;
  const key = keys.migration(owner);
  let read = await getVersioned<Progress>(table, key);
  while (!read?.value.isDone) {
    if (!hasTimeForStep(table)) return Date.now();
    const progress = await visitPage(context, read?.value ?? {});
    const { after, oldestFormat, isSecondPass } = progress;
    // An empty table may be about to be filled from a backup.
    if (!after && oldestFormat === undefined) return Date.now() + MINUTE;
    if (!after && oldestFormat !== FORMAT_VERSION && !isSecondPass) {
      await swap(table, key, read, { ...progress, isSecondPass: true });
      return Date.now() + SECOND_PASS_AFTER;
    }
    read = await swap(table, key, read, after ? progress : { isDone: true });
  }
  return undefined;
};
