// What AWS has said of a purchase is kept as facts that only accumulate, and its state is derived from all of them.
// So events may come late, twice and in any order.
import type { AwsMarketplaceConfig } from '../config.ts';
import { earliest } from '../time.ts';
import type { MarketplaceRecord, RecordItem } from './record.ts';

/** One licence. */
export interface AwsPurchase {
  licenseArn: string;
  /** The buyer's AWS account. */
  buyer: string;
  /** Ours, once the buyer has registered. */
  account?: string;
  /** Those that the licence has been under. */
  agreements: Record<string, { deprovisioned?: boolean }>;
  /** What the record last followed from these facts. */
  followed?: { isLive: boolean; account?: string };
}

export interface Agreement {
  /** The time of its earliest event. */
  firstSeenAt?: number;
  /** `superseded` is renewed or replaced, which is no cancellation. */
  end?: 'final' | 'superseded';
  previous?: string;
  next?: string;
  /** The record ids of the licences under it. */
  purchases: string[];
}

export const UNKNOWN_AGREEMENT: Agreement = { purchases: [] };

/** Events and API answers spell a licence's ARN differently, but both end in its id. */
export function recordIdOf(licenseArn: string): string {
  return `aws-${licenseArn.split(/[:/]/).at(-1)}`;
}

export function mergeAgreement(known: Agreement, told: Partial<Agreement>): Agreement {
  return {
    firstSeenAt: earliest([known.firstSeenAt, told.firstSeenAt]),
    end: known.end === 'final' ? known.end : (told.end ?? known.end),
    previous: known.previous ?? told.previous,
    next: known.next ?? told.next,
    purchases: [...new Set([...known.purchases, ...(told.purchases ?? [])])].sort(),
  };
}

/** The licence's newest agreement decides. `agreements` holds the licence's own and their neighbours. */
export function isLive(purchase: AwsPurchase, agreements: ReadonlyMap<string, Agreement>): boolean {
  const own = Object.entries(purchase.agreements).map(([id, { deprovisioned }]) => {
    const { end, next, firstSeenAt = 0 } = agreements.get(id) ?? UNKNOWN_AGREEMENT;
    const hasSuccessor = next !== undefined && Boolean(agreements.get(next)?.purchases.length);
    // A superseded agreement serves on until a licence under its successor takes over.
    const hasEnded = deprovisioned || end === 'final' || (end === 'superseded' && hasSuccessor);
    return { id, firstSeenAt, hasEnded, isSuperseded: end === 'superseded' || hasSuccessor };
  });
  const [newest] = own.sort(
    (a, b) =>
      Number(a.isSuperseded) - Number(b.isSuperseded) || b.firstSeenAt - a.firstSeenAt || (a.id < b.id ? -1 : 1),
  );
  return !newest?.hasEnded;
}

/** Changes only what AWS's facts have changed, so that what the vendor has PUT into the record stays. */
export function recordOf(
  stored: MarketplaceRecord | undefined,
  { licenseArn, buyer, account, followed }: AwsPurchase,
  state: { isLive: boolean; items: RecordItem[] },
  config: AwsMarketplaceConfig,
  now: number,
): MarketplaceRecord {
  const accounts = stored?.accounts ?? [];
  const joins = account !== undefined && account !== followed?.account && !accounts.includes(account);
  const liveStatus = followed?.isLive ? stored?.subscriptionStatus : 'subscribed';
  return {
    subscriptionId: recordIdOf(licenseArn),
    createdAt: now,
    planId: config.plan,
    ...stored,
    cloudProvider: 'aws',
    productCode: config.productCode,
    cloudIds: [buyer],
    accounts: joins ? [account, ...accounts] : accounts,
    subscriptionStatus: state.isLive ? liveStatus : 'unsubscribed',
    // A contract that has run out has no items, and must not turn into pay-as-you-go.
    contract: stored?.contract || state.items.length > 0,
    entitlements: { items: state.items },
  };
}
