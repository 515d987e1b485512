// What follows from a checkout: its method becomes the default, and later its plan is taken.
import { randomUUID } from 'node:crypto';
import { Problem } from '../../domain/basics/problem.ts';
import { DAY, HOUR } from '../../domain/basics/time.ts';
import { takePlan } from '../../domain/subscriptions/take.ts';
import { type Checkout, removeCheckout, saveCheckout } from '../../repositories/payments/checkouts.ts';
import { loadPlans, planWrites } from '../../repositories/plans.ts';
import { log } from '../../runtime/log.ts';
import { change, type Decision, transact } from '../../table/write.ts';
import type { Connection } from './connection.ts';
import { finishedCheckouts, readSetup, setMethod } from './customers.ts';
import { isRefused } from './failure.ts';
import { changePayer } from './payer.ts';

/** Stripe's own day, and a margin. */
const LIFE = DAY + HOUR;

/** False if the method has been removed again already. */
async function makeDefault(connection: Connection, customer: string, method: string): Promise<boolean> {
  try {
    await setMethod(connection.stripe, customer, method);
    await changePayer(connection, () => ({ checkedOutAt: Date.now() }));
    return true;
  } catch (error) {
    if (isRefused(error) && error.statusCode === 400) return false;
    throw error;
  }
}

/** The checkout as it now is, or undefined if nothing more will come of it. */
async function follow(
  connection: Connection,
  customer: string,
  checkout: Checkout,
  intent: string | undefined,
): Promise<Checkout | undefined> {
  if (checkout.isSaved) return checkout;
  if (!intent) return Date.now() < checkout.beganAt + LIFE ? checkout : undefined;
  const { method, isPending } = await readSetup(connection.stripe, intent);
  if (isPending) return checkout;
  const isSaved = method !== undefined && (await makeDefault(connection, customer, method));
  return isSaved && checkout.order ? { ...checkout, isSaved } : undefined;
}

/** Makes the method of each finished checkout the default, and returns the checkouts that are not done with. */
export async function saveMethods(connection: Connection, customer: string, all: Checkout[]): Promise<Checkout[]> {
  const { stripe, table, account } = connection;
  const finished = all.some(({ isSaved }) => !isSaved) ? await finishedCheckouts(stripe, customer) : undefined;
  const left: Checkout[] = [];
  for (const before of all) {
    const after = await follow(connection, customer, before, finished?.get(before.id));
    if (after !== before)
      await change(table, async () => [after ? saveCheckout(account, after) : removeCheckout(account, before)]);
    if (after) left.push(after);
  }
  return left;
}

/** The plan commits with the checkout's removal, so it is taken once. The result is what is left to do. */
async function decideOrder(
  connection: Connection,
  checkout: Checkout,
  now: number,
): Promise<Decision<Checkout | undefined>> {
  const { account } = connection;
  const { order } = checkout;
  const removal = removeCheckout(account, checkout);
  const plans = await loadPlans(connection, now);
  if (order?.planChanges !== plans.summary.planChanges) return { writes: [removal], result: undefined };

  const { plan, actor, planChanges, ...choice } = order;
  const context = { ...connection, actor };
  const outcome = takePlan(randomUUID(), plan, choice, plans, { ...context, now });
  const writes = await planWrites(context, plans, outcome, now);
  if (!outcome.endedTrial) return { writes: [...writes, removal], result: undefined };
  // As for a PUT, the trial ends in this round and the plan resumes in the next.
  const rest = { ...checkout, order: { ...order, planChanges: planChanges + 1 } };
  const ending = await planWrites(context, plans, outcome.endedTrial, now);
  return { writes: [...ending, saveCheckout(account, rest)], result: rest };
}

/** With `mayYetPay`, a failed invoice has not had its charge on the new method, so a 402 is not the last word. */
export async function takeOrder(connection: Connection, checkout: Checkout, mayYetPay: boolean): Promise<void> {
  const { table, account } = connection;
  try {
    const rest = await transact(table, (now) => decideOrder(connection, checkout, now));
    if (rest) await takeOrder(connection, rest, mayYetPay);
  } catch (error) {
    if (!(error instanceof Problem) || error.problem === 'unavailable') throw error;
    if (error.problem === 'paymentRequired' && mayYetPay) return;
    const { problem, particulars } = error;
    log('WARN', "a checkout's plan was refused", { account, plan: checkout.order?.plan, problem, ...particulars });
    await change(table, async () => [removeCheckout(account, checkout)]);
  }
}
