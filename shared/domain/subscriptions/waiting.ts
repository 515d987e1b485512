// What waits for the end of a plan's period. It has four parts, and each is kept until a request names it.

import { isSame } from '../basics/canonical.ts';
import type { Config } from '../catalogue/config.ts';
import { effectiveTerms, type NewTerms, withTerms } from './new-terms.ts';
import { type Deal, type PlanCopy, takesQuantity, withQuantity } from './plan-copy.ts';

export type Party = 'vendor' | 'customer';

export interface AskedEnd {
  by: Party;
  hasGrace: boolean;
}

interface Parts {
  end?: AskedEnd;
  plan?: { by: Party; copy: PlanCopy };
  /** Of whichever plan is then in force. */
  quantity?: number;
  /** The vendor's, for the plan in force. */
  terms?: NewTerms;
  /** The vendor's terms for another plan, should that be the one that comes. */
  offer?: { planName: string; deal: Deal };
}

export type Part = keyof Parts;

export const PARTS: readonly Part[] = ['end', 'plan', 'quantity', 'terms', 'offer'];

/** No request of a customer's drops these. */
export const VENDORS_TERMS: readonly Part[] = ['terms', 'offer'];

export interface Waiting extends Parts {
  /** It all comes at the end of the period that holds this instant, wherever that end has moved. */
  since: number;
  /** The file's, for a plan that will begin the subscription's months. */
  anchor?: Config['anchor'];
  /** The parts that waited already when the quantity in force was set. A repeat of that request leaves them alone. */
  beforeQuantity?: Part[];
}

type Plan = PlanCopy & { waiting?: Waiting };

export function withOffer(copy: PlanCopy, waiting: Parts | undefined): PlanCopy {
  return { ...copy, deal: waiting?.offer?.planName === copy.planName ? waiting.offer.deal : undefined };
}

/** The plan as it will be once what waits has come, were it not to end. */
export function comingCopy(held: Plan): PlanCopy {
  const { plan, terms, quantity = held.quantity } = held.waiting ?? {};
  return withQuantity(plan ? withOffer(plan.copy, held.waiting) : withTerms(held, terms), quantity);
}

/** Whether more than an end waits. */
export function hasWaitingChange({ waiting }: Plan): boolean {
  return (waiting?.plan ?? waiting?.quantity ?? waiting?.terms) !== undefined;
}

/** Sets or drops the parts that are named. A part that would change nothing is not kept. */
export function withWaiting<T extends Plan>(held: T, named: Partial<Waiting>, now: number): T {
  const old = held.waiting;
  const asked = { since: now, ...old, ...named };
  const terms = effectiveTerms(held, asked.terms);
  const hasQuantity = [withTerms(held, terms), asked.plan ? withOffer(asked.plan.copy, asked) : held].some(
    takesQuantity,
  );
  const quantity = hasQuantity && asked.quantity !== (held.quantity ?? 1) ? asked.quantity : undefined;
  const waiting = { ...asked, terms, quantity };
  const present = PARTS.filter((part) => waiting[part] !== undefined);
  const before = present.filter(
    (part) => asked.beforeQuantity?.includes(part) && (named.beforeQuantity || isSame(waiting[part], old?.[part])),
  );
  const beforeQuantity = before.length > 0 ? before : undefined;
  return { ...held, waiting: present.length > 0 ? { ...waiting, beforeQuantity } : undefined };
}

/** The parts that make another plan wait. A deal with it is kept apart, so that it outlives a customer's change of mind. */
export function partsOfPlan(by: Party, { deal, ...copy }: PlanCopy): Pick<Parts, 'plan' | 'offer'> {
  return { plan: { by, copy: { ...copy, quantity: undefined } }, offer: deal && { planName: copy.planName, deal } };
}

export function withOnly<T extends Plan>(held: T, kept: readonly Part[], now: number): T {
  const dropped = PARTS.filter((part) => !kept.includes(part)).map((part) => [part, undefined]);
  return withWaiting(held, Object.fromEntries(dropped), now);
}

/** The parts by which the vendor is ending the plan. */
export function vendorsEnds({ waiting }: Plan): Part[] {
  return (['end', 'plan'] as const).filter((part) => waiting?.[part]?.by === 'vendor');
}
