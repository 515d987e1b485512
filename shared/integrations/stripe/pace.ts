// When everybody renews at once, new invoices take turns. That leaves room for those who are at Stripe's pages.
import { HOUR } from '../../domain/basics/time.ts';
import type { InvoiceRecord } from '../../domain/payments/collection.ts';
import type { Payer } from '../../domain/payments/payer.ts';
import { takeTurn } from '../../repositories/payments/deployment.ts';
import type { Connection } from './connection.ts';
import { changePayer } from './payer.ts';

/** About 45 calls a second, of the 100 that Stripe allows. */
const ACCOUNTS_PER_MINUTE = 300;

export function isUnsent({ view }: InvoiceRecord): boolean {
  return view.state === 'open' && !view.paymentUrl;
}

/** When the account's new invoices may go, unless that is now. It keeps its turn, however often it asks. */
export async function laterTurn(connection: Connection, payer: Payer): Promise<number | undefined> {
  const { baseUrl, accountsPerMinute = baseUrl ? undefined : ACCOUNTS_PER_MINUTE } = connection.settings;
  const { portalOpenedAt = 0, checkedOutAt = 0 } = payer;
  if (accountsPerMinute === undefined || Date.now() < Math.max(portalOpenedAt, checkedOutAt) + HOUR) return undefined;
  const turnAt = payer.turnAt ?? (await takeTurn(connection.table, accountsPerMinute, Date.now()));
  if (turnAt <= Date.now()) return undefined;
  await changePayer(connection, () => ({ turnAt }));
  return turnAt;
}
