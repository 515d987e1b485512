import { DAY } from '../../domain/basics/time.ts';
import type { ChargeView } from '../../domain/rating/charge.ts';
import { confirmCharge, loadCharge } from '../../repositories/charges/charges.ts';
import { loadSubscription } from '../../repositories/subscriptions.ts';
import { log } from '../../runtime/log.ts';
import { metric } from '../../runtime/metrics.ts';
import type { Versioned } from '../../table/item.ts';
import { keys } from '../../table/keys.ts';
import { swap } from '../../table/write.ts';
import { createUsage, findUsage } from './client.ts';
import { conclude, newAttempt } from './once.ts';
import { usageRequest } from './requests.ts';
import { currencyOf, type UsageEntry, type ZuoraContext, type ZuoraSubscription } from './state.ts';

/** Time for the vendor to mend what Zuora refuses, over a weekend too. */
const PATIENCE = 3 * DAY;

/** Only for a charge that Zuora is known not to have. The alarm comes first, so that a crash cannot lose it. */
function giveUp(context: ZuoraContext, { id, amount, currency }: ChargeView, reason: string): Promise<undefined> {
  const { table, account } = context;
  log('ERROR', 'charge failed', { account, chargeId: id, amount, currency, reason, ...metric(table, 'DeadLetters') });
  return confirmCharge(context, id, 'failed');
}

/** Takes one charge in the outbox a step towards `sent` or `failed`. Throws if it must wait before the next. */
export async function sendCharge(
  context: ZuoraContext,
  target: ZuoraSubscription,
  read: Versioned<UsageEntry>,
): Promise<void> {
  const { table, account, zuora } = context;
  const { chargeId, attempt = newAttempt(Date.now()) } = read.value;
  const charge = (await loadCharge(context, chargeId))?.value.view;
  if (charge?.state !== 'pending' || !(await loadSubscription(context, charge.subscriptionID))) return;
  // A usage record names no currency, so Zuora would bill the same figure in its own.
  if (charge.currency !== currencyOf(target))
    return giveUp(context, charge, `Zuora bills this subscription in ${currencyOf(target)}`);

  const key = keys.zuoraOutbox(account, charge.subscriptionID, chargeId);
  const entry = read.value.attempt ? read : await swap(table, key, read, { ...read.value, attempt });
  const store = (changes: Partial<UsageEntry>): Promise<unknown> =>
    swap(table, key, entry, { ...entry.value, ...changes });
  const record = usageRequest(charge, target, zuora);
  const conclusion = await conclude(attempt, {
    send: (id) => createUsage(zuora, record, id),
    find: () => findUsage(zuora, record),
    store: (changed) => store({ attempt: changed }),
  });
  if ('done' in conclusion) return confirmCharge(context, chargeId, 'sent');

  const { failure } = conclusion;
  const now = Date.now();
  const { refusedSince = failure?.isPermanent ? now : undefined } = entry.value;
  if (failure?.isPermanent && now - (refusedSince ?? now) >= PATIENCE) {
    // Keeps the refused key and proves that it is the latest, so that no other worker can be sending with a new one.
    await store({});
    return giveUp(context, charge, failure.message);
  }
  await store({ attempt: undefined, refusedSince });
  if (failure) throw failure;
}
