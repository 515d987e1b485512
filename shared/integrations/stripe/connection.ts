import type Stripe from 'stripe';
import { uuidV5 } from '../../domain/basics/ids.ts';
import { Problem } from '../../domain/basics/problem.ts';
import type { StripeConfig } from '../../domain/catalogue/config.ts';
import type { AccountContext } from '../../repositories/context.ts';
import { eventWrites } from '../../repositories/events.ts';
import { changeCollection } from '../../repositories/payments/collections.ts';
import { loadMode, type Mode } from '../../repositories/payments/deployment.ts';
import { editPayer } from '../../repositories/payments/payers.ts';
import { log } from '../../runtime/log.ts';
import { metric } from '../../runtime/metrics.ts';
import type { Table } from '../../table/table.ts';
import { change } from '../../table/write.ts';
import { plainSecret } from '../secrets.ts';
import { stripeClient } from './client.ts';
import { Refusal, safeFailure } from './failure.ts';

/** An account's way to Stripe. */
export interface Connection extends AccountContext {
  stripe: Stripe;
  mode: Mode;
  settings: StripeConfig;
}

function modeOf(key: string): Mode {
  return key.includes('_live_') ? 'live' : 'test';
}

/** Test and live mode share no customer, so under a key of the other no invoice would ever be collected. */
export async function openStripe(table: Table, { baseUrl }: StripeConfig): Promise<{ stripe: Stripe; mode: Mode }> {
  const [key, stored] = await Promise.all([plainSecret('STRIPE_SECRET_KEY'), loadMode(table)]);
  const mode = modeOf(key);
  if (stored && stored !== mode)
    throw new Refusal(
      `Stripe's secret key is for ${mode} mode, but this deployment's customers are in ${stored} mode. Put the old key back, and give the other mode a stack of its own.`,
    );
  return { stripe: stripeClient(key, baseUrl), mode };
}

export async function connect(context: AccountContext, settings: StripeConfig): Promise<Connection> {
  return { ...context, settings, ...(await openStripe(context.table, settings)) };
}

export function raiseAlarm(table: Table, { message, cause }: Refusal, about: object = {}): void {
  const fields = { ...about, reason: message, stripeRequestId: cause };
  log('ERROR', 'Stripe needs the vendor', { ...fields, ...metric(table, 'StripeRefusals') });
}

/** Raises the alarm each time, and the event once for each reason. */
export async function reportRefusal(context: AccountContext, refusal: Refusal, invoiceId?: string): Promise<void> {
  const { table, account } = context;
  const description = refusal.message;
  raiseAlarm(table, refusal, { account, invoiceId });

  const happening = { name: 'payment.blocked', description, byService: true } as const;
  if (invoiceId) {
    await changeCollection(context, invoiceId, ({ collection }) =>
      collection.refusal === description ? undefined : { collection: { refusal: description }, happening },
    );
    return;
  }
  await change(table, async (now) => {
    const { writes, result } = await editPayer(context, ({ refusal: told, eventCount }) =>
      told === description ? {} : { refusal: description, eventCount: eventCount + 1 },
    );
    const subject = { resource: 'payer', id: uuidV5(`payer#${account}`), sequenceCount: result.eventCount } as const;
    return writes.length > 0 ? [...writes, ...eventWrites(context, happening, subject, now)] : [];
  });
}

/** Reports a failure that needs the vendor, and returns any in a form that is safe to log. */
export async function noteFailure(context: AccountContext, error: unknown, invoiceId?: string): Promise<unknown> {
  const failure = safeFailure(error);
  if (failure instanceof Refusal) await reportRefusal(context, failure, invoiceId);
  return failure;
}

/** For a request that has to wait for Stripe. Whatever goes wrong there is not the caller's doing. */
export async function askStripe<T>(
  context: AccountContext,
  settings: StripeConfig,
  ask: (connection: Connection) => Promise<T>,
): Promise<T> {
  try {
    return await ask(await connect(context, settings));
  } catch (error) {
    if (error instanceof Problem) throw error;
    const cause = await noteFailure(context, error);
    const reason = cause instanceof Refusal ? cause.message : 'Stripe could not be reached';
    throw new Problem('unavailable', { reason }, { cause });
  }
}
