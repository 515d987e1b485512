// What the migration does for one item. Each step looks at the present state first, so it may be repeated.

import { type AwsPurchase, recordIdOf } from '../../domain/marketplaces/aws-purchase.ts';
import { isBlank } from '../../domain/metering/meter.ts';
import { loadSummary, summaryWrites } from '../../repositories/accounts.ts';
import type { AccountContext, Context } from '../../repositories/context.ts';
import { refreshWrites } from '../../repositories/marketplaces/aws-purchases.ts';
import { hasSingleCount, stateIn } from '../../repositories/meters/content.ts';
import { loadMeter } from '../../repositories/meters/read.ts';
import { meterWrites } from '../../repositories/meters/write.ts';
import { loadPlans } from '../../repositories/plans.ts';
import { contentOf, type Item } from '../../table/item.ts';
import { jobKey, schedule } from '../../table/jobs.ts';
import { accountPartition, keys } from '../../table/keys.ts';
import { getItem } from '../../table/read.ts';
import { change } from '../../table/write.ts';
import { tallyInvoice, updateDirectory } from '../directory.ts';
import { visitSubscription } from './subscription.ts';

/** Once an account has an entry, its own job keeps it. */
async function enterInDirectory(context: AccountContext): Promise<void> {
  if (!(await getItem(context.table, keys.directoryEntry(context.account)))) await updateDirectory(context);
}

function listPlansInForce(context: AccountContext): Promise<undefined> {
  return change(context.table, async (now) => {
    if ((await loadSummary(context)).hasAllPlans) return [];
    const { summary, sources } = await loadPlans(context, now);
    const all = sources.filter(({ inForce }) => inForce).map(({ record }) => record.id);
    return summaryWrites(context.account, summary, { plans: { all } });
  });
}

/** Stores the kind that the file now gives the type, which until then is only assumed at each read. */
function fixFirstKind(context: AccountContext, type: string): Promise<undefined> {
  const { table, account } = context;
  return change(table, async (now) => {
    if (stateIn(await getItem(table, keys.meter(account, type)), []).firstKind) return [];
    const read = await loadMeter(context, type);
    return read.meter.firstKind ? meterWrites(context, read, read.meter, now) : [];
  });
}

/** These jobs keep themselves going, but a quiet purchase of the first release has nothing to start them. */
function wakePurchase({ table, config }: Context, { licenseArn, followed }: AwsPurchase): Promise<undefined> {
  const report = { kind: 'report', owner: recordIdOf(licenseArn) } as const;
  return change(table, async (now) => {
    if (!config.awsMarketplace || !followed?.isLive) return [];
    return [
      ...refreshWrites(followed.isPending === undefined ? [report.owner] : [], now),
      ...((await getItem(table, jobKey(report))) ? [] : [schedule(report, now, now)]),
    ];
  });
}

async function visitInAccount(context: AccountContext, item: Item): Promise<void> {
  const [kind, name = '', shelf] = item.sk.split('#');
  if (kind === 'ACCOUNT') {
    await listPlansInForce(context);
    // A one-off invoice alone leaves neither count.
    if ('inForce' in item || 'grants' in item) await enterInDirectory(context);
  }
  if (kind === 'PROFILE' || kind === 'LICENSE' || kind === 'SUBSCRIPTION') await enterInDirectory(context);
  if (kind === 'METER' && !shelf && (hasSingleCount(item) || !isBlank(stateIn(item, []))))
    await enterInDirectory(context);
  if (kind === 'METER' && shelf && item.format === 1) await fixFirstKind(context, name);
  if (kind === 'SUBSCRIPTION') await visitSubscription(context, item);
  if (kind === 'INVOICE') await tallyInvoice(context, name);
}

export async function visit(context: Context, item: Item): Promise<void> {
  const prefix = accountPartition('');
  if (item.pk.startsWith(prefix)) await visitInAccount({ ...context, account: item.pk.slice(prefix.length) }, item);
  else if (item.sk === keys.awsPurchase('').sk) await wakePurchase(context, contentOf(item));
}
