// A rise remembers the terms before it. They are its undo, should its invoice never be paid.

import type { Bill } from '../fees/bill.ts';
import { wholeFeeOf } from '../fees/fee.ts';
import { copyOf, type PlanCopy } from './plan-copy.ts';
import { heldPlanIn, type Subscription } from './record.ts';

export interface PlanBill extends Bill {
  /** The plans whose running fees its own take the place of. */
  replaced?: { addOn?: string; plan: PlanCopy }[];
}

export function withReplaced(bill: Bill, before: Subscription): PlanBill {
  const replaced = (bill.changes ?? []).flatMap(({ addOn, fees, isReturn }) => {
    const [held, old] = [heldPlanIn(before, addOn), before.invoicing?.inForce.find((fee) => fee.addOn === addOn)];
    const wasRunning = old && old.until > bill.at && wholeFeeOf(old).gt(0);
    // A return that finds nothing paid is a start.
    const isStart = isReturn && !bill.fees.some(({ isCredit }) => isCredit);
    return held && wasRunning && !isStart && fees.length > 0 ? [{ addOn, plan: copyOf(held) }] : [];
  });
  return replaced.length > 0 ? { ...bill, replaced } : bill;
}
