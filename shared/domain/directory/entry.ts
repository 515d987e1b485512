import type { Profile } from '../accounts/profile.ts';
import { inMinorUnits } from '../basics/currency.ts';
import { DEFAULT_CURRENCY, Decimal, sum } from '../basics/money.ts';
import type { Config } from '../catalogue/config.ts';
import type { PlanItem } from '../subscriptions/plan-view.ts';

/** Of several base plans, the status that comes first here is the account's. */
export const ACCOUNT_STATUSES = ['past-due', 'active', 'trialing', 'none'] as const;
export type AccountStatus = (typeof ACCOUNT_STATUSES)[number];

/** What the directory knows of an account. The default plan follows the file, so it is added only when this is shown. */
export interface DirectoryEntry extends Profile {
  accountID: string;
  status: AccountStatus;
  /** Each once. Fees are kept for a year, since a twelfth is not exact. */
  plans: { plan: string; yearlyFees: string }[];
  /** Absent while it follows the file's. */
  currency?: string;
}

export interface ListedAccount extends Profile {
  accountID: string;
  plans: string[];
  status: AccountStatus;
  monthlyFees: string;
  currency: string;
}

export function entryFor(
  accountID: string,
  profile: Profile,
  shown: readonly PlanItem[],
  currency: string | undefined,
): DirectoryEntry {
  const held = shown.filter((item) => !item.default);
  const forYear = ({ fee, interval }: PlanItem): Decimal => Decimal(fee).times(interval === 'year' ? 1 : 12);
  return {
    accountID,
    ...profile,
    status: ACCOUNT_STATUSES.find((status) => held.some((item) => item.status === status)) ?? 'none',
    plans: [...new Set(held.map(({ plan }) => plan))].map((plan) => ({
      plan,
      yearlyFees: sum(held.filter((item) => item.plan === plan).map(forYear)).toFixed(),
    })),
    currency: currency ?? held.find(({ fee }) => Number(fee) > 0)?.currency,
  };
}

/** The entry to store next on the way to `wanted`: one that joins and leaves at most `most` plans each. */
export function stepTowards(stored: DirectoryEntry | undefined, wanted: DirectoryEntry, most: number): DirectoryEntry {
  const old = stored?.plans ?? [];
  const notIn = (plans: DirectoryEntry['plans'], others: DirectoryEntry['plans']): DirectoryEntry['plans'] =>
    plans.filter(({ plan }) => !others.some((other) => other.plan === plan));
  const [joinsLater, leavesLater] = [notIn(wanted.plans, old).slice(most), notIn(old, wanted.plans).slice(most)];
  return { ...wanted, plans: [...notIn(wanted.plans, joinsLater), ...leavesLater] };
}

export function defaultPlanName({ plans }: Config): string | undefined {
  return Object.keys(plans).find((name) => plans[name]?.default);
}

export function monthlyFeesOf(yearlyFees: Decimal, currency: string): string {
  return inMinorUnits(yearlyFees.div(12), currency);
}

export function showEntry(entry: DirectoryEntry, config: Config): ListedAccount {
  const { accountID, name, email, status, plans, currency = config.currency ?? DEFAULT_CURRENCY } = entry;
  const fallback = status === 'none' ? defaultPlanName(config) : undefined;
  return {
    accountID,
    name,
    email,
    plans: fallback ? [fallback] : plans.map(({ plan }) => plan),
    status: fallback ? 'active' : status,
    monthlyFees: monthlyFeesOf(sum(plans.map(({ yearlyFees }) => yearlyFees)), currency),
    currency,
  };
}
