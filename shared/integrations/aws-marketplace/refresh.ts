import { isSame } from '../../domain/canonical.ts';
import type { AwsMarketplaceConfig } from '../../domain/config.ts';
import {
  type Agreement,
  type AwsPurchase,
  isLive,
  recordIdOf,
  recordOf,
} from '../../domain/marketplace/aws-purchase.ts';
import type { RecordItem } from '../../domain/marketplace/record.ts';
import type { JobHandler } from '../../jobs/handler.ts';
import { loadAgreements, loadPurchase, refreshWrites } from '../../table/aws-purchases.ts';
import { replace, type Versioned, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { loadRecord, recordWrites, type StoredRecord } from '../../table/marketplace-records.ts';
import type { Table } from '../../table/table.ts';
import { change } from '../../table/write.ts';
import { fetchItems } from './entitlements.ts';

/** A purchase's items as they were read, the record first: then facts are never older than the record they replace. */
export interface PurchaseState {
  record?: StoredRecord;
  read?: Versioned<AwsPurchase>;
}

export async function loadState(table: Table, recordId: string): Promise<PurchaseState> {
  return { record: await loadRecord(table, recordId), read: await loadPurchase(table, recordId) };
}

function purchasesNextTo(
  purchase: AwsPurchase,
  agreements: ReadonlyMap<string, Agreement>,
  side: 'previous' | 'next',
): string[] {
  const neighbours = Object.keys(purchase.agreements).map((id) => agreements.get(agreements.get(id)?.[side] ?? ''));
  return neighbours
    .flatMap((agreement) => agreement?.purchases ?? [])
    .filter((id) => id !== recordIdOf(purchase.licenseArn));
}

/** A renewal may bring a new licence, for which nobody registers. It belongs to the account of the one before. */
export async function ownerOf(
  table: Table,
  purchase: AwsPurchase,
  agreements: ReadonlyMap<string, Agreement>,
): Promise<string | undefined> {
  if (purchase.account) return purchase.account;
  const earlier = await Promise.all(
    purchasesNextTo(purchase, agreements, 'previous').map((id) => loadPurchase(table, id)),
  );
  return earlier.find((one) => one?.value.account)?.value.account;
}

/** Stores a purchase, and the record that follows from it. */
export function purchaseWrites(
  { record, read }: PurchaseState,
  purchase: AwsPurchase,
  state: { isLive: boolean; items: RecordItem[] },
  config: AwsMarketplaceConfig,
  now: number,
): Write[] {
  const followed = { ...purchase, followed: { isLive: state.isLive, account: purchase.account } };
  const writes = recordWrites(record, recordOf(record?.value, purchase, state, config, now), now);
  if (writes.length === 0 && isSame(followed, read?.value)) return [];
  return [replace(keys.awsPurchase(recordIdOf(purchase.licenseArn)), read, followed), ...writes];
}

/** Brings a purchase's record up to date with what AWS has said, and with its entitlements now. */
export const refreshPurchase: JobHandler = ({ table, config: { awsMarketplace } }, { owner: recordId }) =>
  change(table, async (now) => {
    if (!awsMarketplace) throw new Error('Work waits for AWS Marketplace, which is no longer configured');
    const state = await loadState(table, recordId);
    if (!state.read) return [];
    const agreements = await loadAgreements(table, Object.keys(state.read.value.agreements));
    const purchase = { ...state.read.value, account: await ownerOf(table, state.read.value, agreements) };
    const live = isLive(purchase, agreements);
    // An end needs no answer from AWS, so an outage there cannot delay it.
    const items = live ? await fetchItems(purchase.licenseArn, awsMarketplace) : [];
    const heirs = purchase.account ? purchasesNextTo(purchase, agreements, 'next') : [];
    return [
      ...purchaseWrites(state, purchase, { isLive: live, items }, awsMarketplace, now),
      ...refreshWrites(heirs, now),
    ];
  });
