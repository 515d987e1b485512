import type { Actor } from '../../domain/audit/metadata.ts';
import type { When } from '../../domain/subscriptions/choice.ts';
import { contentOf, itemOf, type Write } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { queryAll } from '../../table/read.ts';
import type { AccountContext } from '../context.ts';

/** One of Stripe's checkouts, until it is done with or has expired. */
export interface Checkout {
  id: string;
  beganAt: number;
  /** What to take when it is done, as the caller who began it. */
  order?: { plan: string; quantity?: number; when?: When; actor: Actor; planChanges: number };
  /** Its method has been made the default, and only its order is left. */
  isSaved?: boolean;
}

/** Oldest first. */
export async function loadCheckouts({ table, account }: AccountContext): Promise<Checkout[]> {
  const items = await queryAll(table, keys.checkout(account));
  return items.map(contentOf<Checkout>).sort((a, b) => a.beganAt - b.beganAt);
}

export function saveCheckout(account: string, checkout: Checkout): Write {
  return { put: itemOf(keys.checkout(account, checkout.id), checkout) };
}

export function removeCheckout(account: string, { id }: Checkout): Write {
  return { delete: keys.checkout(account, id) };
}
