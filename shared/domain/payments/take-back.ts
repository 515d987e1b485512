// An invoice that is not paid takes back what it bought, and no more.

import type { Circumstances } from '../audit/metadata.ts';
import type { FeeChange } from '../fees/charged.ts';
import { wholeFeeOf } from '../fees/fee.ts';
import { changesOf, entriesOf, entryOfInvoice, type History } from '../ledger/history.ts';
import type { Invoice } from '../ledger/invoice.ts';
import { changeSubscription } from '../subscriptions/change.ts';
import { cancelled } from '../subscriptions/ending.ts';
import type { ChangedSubscription } from '../subscriptions/lifecycle.ts';
import { feeOf, type PlanCopy } from '../subscriptions/plan-copy.ts';
import { isDearer } from '../subscriptions/proration.ts';
import { type AddOnName, heldPlanIn, type Subscription, withAddOn } from '../subscriptions/record.ts';
import { isActive, UNPAID_END } from '../subscriptions/schedule.ts';
import { changePlan } from '../subscriptions/timeline.ts';

/** One fee of an invoice. */
interface Bought {
  addOn: AddOnName;
  until: number;
  /** It took the place of a fee that was running. */
  isRise: boolean;
  /** The terms before a rise. Format 2 kept none. */
  before?: PlanCopy;
}

/** Whether a later change has ended that fee, or brought it back to what it was. What came after that was bought anew. */
function undoes({ addOn, fees: [fee] }: FeeChange, { addOn: own, before }: Bought): boolean {
  if (addOn !== own) return false;
  const isAsBefore = before && fee?.interval === (before.interval ?? 'month') && wholeFeeOf(fee).lte(feeOf(before));
  return !fee || isAsBefore === true;
}

/** Those that have not been undone. */
function boughtBy(invoice: Invoice, history: History): Bought[] {
  const entry = entryOfInvoice(invoice);
  if (!entry) return [];
  const { isAddOn } = history;
  const later = entriesOf(history).flatMap((one) =>
    one.entry.number > entry.number ? changesOf(one.entry, history) : [],
  );
  return changesOf(entry, history)
    .flatMap(({ addOn, fees }) => {
      const before = entry.replaced?.find((one) => one.addOn === addOn)?.plan;
      const hasCredit = entry.fees.some(({ isCredit, plan }) => isCredit && (addOn ? plan === addOn : !isAddOn(plan)));
      return fees.map(({ until }) => ({ addOn, until, isRise: before !== undefined || hasCredit, before }));
    })
    .filter((bought) => !later.some((change) => undoes(change, bought)));
}

function withoutFee(subscription: Subscription, bought: Bought, { config, now }: Circumstances): Subscription {
  const { addOn, until, isRise, before } = bought;
  const held = heldPlanIn(subscription, addOn);
  if (!held || until <= now) return subscription;
  if (!isRise && addOn !== undefined) return withAddOn(subscription, addOn, undefined);
  return before && isDearer(before, held) ? changePlan(subscription, addOn, before, config, now) : subscription;
}

/** What is taken back: the whole plan, some fees of it, or else its priced units. */
export type Loss = 'plan' | 'fees' | 'units';

export interface Unpaid {
  invoice: Invoice;
  history: History;
  /** From when. It reaches back no further than the subscription's last change. */
  since: number;
}

/** Undefined where the subscription has nothing left to lose. An invoice that is closed cannot wait to be settled. */
export function takeBack(
  stored: Subscription,
  { invoice, history, since }: Unpaid,
  present: Circumstances,
): { changed: ChangedSubscription; loss: Loss } | undefined {
  const now = Math.min(present.now, Math.max(since, stored.modifiedAt ?? 0, stored.invoicing?.markedAt ?? 0));
  const circumstances = { ...present, now };
  const bought = boughtBy(invoice, history);
  let loss: Loss = 'plan';
  const changed = changeSubscription(stored, circumstances, (current) => {
    if (!isActive(current, now) || current.billing?.route !== 'direct') return current;
    if (feeOf(current.base).eq(0) || bought.some(({ addOn, isRise }) => addOn === undefined && !isRise))
      return cancelled(current, { ...UNPAID_END, unusedTime: 'credited' }, circumstances);

    const lowered = bought.reduce((rest, one) => withoutFee(rest, one, circumstances), current);
    loss = lowered === current ? 'units' : 'fees';
    if (loss === 'fees' || invoice.view.state !== 'open') return lowered;
    return { ...current, overdue: [...(current.overdue ?? []), { invoiceId: invoice.view.id, since: now }] };
  });
  return changed && { changed, loss };
}

/** Gives priced units back once an overdue invoice is settled. Undefined if it had not stopped them. */
export function releaseOverdue(
  stored: Subscription,
  invoiceId: string,
  circumstances: Circumstances,
): ChangedSubscription | undefined {
  return changeSubscription(stored, circumstances, (current) => {
    const rest = current.overdue?.filter((one) => one.invoiceId !== invoiceId);
    return { ...current, overdue: rest?.length ? rest : undefined };
  });
}
