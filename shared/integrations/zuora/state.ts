import type { ZuoraConfig } from '../../domain/catalogue/config.ts';
import type { OutboxEntry } from '../../repositories/charges/billers.ts';
import type { AccountContext } from '../../repositories/context.ts';
import type { Versioned } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { getVersioned, queryAll } from '../../table/read.ts';
import type { Attempt } from './once.ts';

export interface ZuoraContext extends AccountContext {
  zuora: ZuoraConfig;
}

export interface ZuoraSubscription {
  accountNumber: string;
  subscriptionNumber: string;
  ratePlanId: string;
  /** The one that our plan named, if any. Only a change of this moves it, not one of the configured default. */
  namedRatePlanId?: string;
  /** That of its account in Zuora. Read it with `currencyOf`. */
  currency?: string;
  /** Its start in Zuora. Earlier releases stored none. */
  since?: number;
}

/** The first release stored none, and knew only dollars. */
export function currencyOf({ currency = 'USD' }: ZuoraSubscription): string {
  return currency;
}

export type OrderIntent = {
  /** The subscription in Zuora as the order will leave it. */
  target: ZuoraSubscription;
  effectiveAt: number;
} & (
  | {
      action: 'create';
      createsAccount: boolean;
      episode: number;
      /** Of our subscription and the account's profile when the order began. */
      revision: number;
      profileRevision?: number;
    }
  | { action: 'changePlan'; oldRatePlanId: string }
  | { action: 'cancel' }
);

export type Order = OrderIntent & {
  number: string;
  attempt: Attempt;
  /** Set when its subscription was found deleted: until then, Zuora may still be working on the order. */
  watchUntil?: number;
};

/** What Zuora has of one subscription. It holds no payment details, since it outlives a DELETE. */
export interface Link {
  ordersPlaced: number;
  /** The latest billing episode that has been onboarded. */
  episode: number;
  /** Absent before onboarding and after cancellation. */
  live?: ZuoraSubscription;
  /** An order whose outcome is not known yet. Nothing else happens until it is. */
  order?: Order;
}

export const NO_LINK: Link = { ordersPlaced: 0, episode: 0 };

export interface ZuoraAccount {
  accountNumber?: string;
  /** The subscription whose order is creating the account. Others must not create a second one. */
  creator?: string;
  /**
   * The number under which an order tried to create the account, and was given up. Every later try has the same, so
   * should that order arrive after all, Zuora refuses one of the two.
   */
  triedNumber?: string;
}

export interface UsageEntry extends OutboxEntry {
  attempt?: Attempt;
  /** When Zuora first refused the charge for a reason that does not pass by itself. */
  refusedSince?: number;
}

export function loadLink(
  { table, account }: AccountContext,
  subscriptionId: string,
): Promise<Versioned<Link> | undefined> {
  return getVersioned(table, keys.zuoraLink(account, subscriptionId));
}

export function loadZuoraAccount({ table, account }: AccountContext): Promise<Versioned<ZuoraAccount> | undefined> {
  return getVersioned(table, keys.zuoraAccount(account));
}

function numberPrefix(kind: string, subscriptionId: string): string {
  return `GB-${kind}-${subscriptionId.replaceAll('-', '')}-`;
}

/** We choose Zuora's numbers ourselves, so that an order can be looked up when its answer was lost. */
export function zuoraNumber(kind: 'A' | 'S' | 'O', subscriptionId: string, { ordersPlaced }: Link): string {
  return `${numberPrefix(kind, subscriptionId)}${ordersPlaced + 1}`;
}

/** Whether one of this account's own orders created an account in Zuora, as its number tells. */
export async function isCreatedFor({ table, account }: AccountContext, accountNumber: string): Promise<boolean> {
  const prefix = keys.zuoraLink(account);
  const links = await queryAll(table, prefix);
  return links.some(({ sk }) => accountNumber.startsWith(numberPrefix('A', sk.slice(prefix.sk.length))));
}
