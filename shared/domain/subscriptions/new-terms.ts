// The vendor's new terms for one plan, as a patch: each member changes only what it names.

import { isSame } from '../basics/canonical.ts';
import type { Amount } from '../basics/money.ts';
import type { PlanEntitlement } from '../catalogue/config.ts';
import { copyOf, type Entitlements, type PlanCopy, withQuantity } from './plan-copy.ts';

export interface NewTerms {
  /** The plan as the file has it, from `latest`. */
  listed?: PlanCopy;
  /** `null` drops that part of the deal. */
  price?: Amount | null;
  entitlements?: Record<string, PlanEntitlement | null>;
}

/** Whether they make a price that was agreed for one interval meaningless. */
export function changesInterval(copy: PlanCopy, terms: NewTerms | undefined): boolean {
  return terms?.listed !== undefined && terms.listed.interval !== copy.interval;
}

function nonEmpty<T extends object>(value: T): T | undefined {
  return isSame(value, {}) ? undefined : value;
}

function entriesWhere<T>(
  record: Record<string, T> | undefined,
  test: (type: string, value: T) => boolean,
): Record<string, T> | undefined {
  return nonEmpty(Object.fromEntries(Object.entries(record ?? {}).filter(([type, value]) => test(type, value))));
}

/** The three periods stay as they are, since the vendor may have set them for this customer. */
export function withTerms(copy: PlanCopy, terms: NewTerms = {}): PlanCopy {
  const { listed = copy, price = changesInterval(copy, terms) ? null : copy.deal?.price } = terms;
  const { subscriptionPeriod, gracePeriod, reminderBeforePeriod } = listed.terms === copy.terms ? copy : listed;
  const dealt = entriesWhere({ ...copy.deal?.entitlements, ...terms.entitlements }, (_, given) => given !== null);
  const deal = nonEmpty({ price: price ?? undefined, entitlements: dealt as Entitlements | undefined });
  const periods = { subscriptionPeriod, gracePeriod, reminderBeforePeriod };
  return withQuantity(copyOf({ ...listed, ...periods, deal }), copy.quantity);
}

export function mergeTerms(earlier: NewTerms | undefined, later: NewTerms | undefined): NewTerms {
  return {
    listed: later?.listed ?? earlier?.listed,
    price: later?.price === undefined ? earlier?.price : later.price,
    entitlements: { ...earlier?.entitlements, ...later?.entitlements },
  };
}

/** What is left waiting when the same members apply now. A price that waits with its own interval is another price. */
export function termsNotNamed(copy: PlanCopy, waiting: NewTerms | undefined, named: NewTerms | undefined): NewTerms {
  const isPriceNamed = changesInterval(copy, waiting) ? named?.listed !== undefined : named?.price !== undefined;
  return {
    listed: named?.listed ? undefined : waiting?.listed,
    price: isPriceNamed ? undefined : waiting?.price,
    entitlements: entriesWhere(waiting?.entitlements, (type) => !Object.hasOwn(named?.entitlements ?? {}, type)),
  };
}

/** Without the members that would change nothing. Undefined if none is left. */
export function effectiveTerms(copy: PlanCopy, terms: NewTerms = {}): NewTerms | undefined {
  const { listed, price, entitlements } = terms;
  const changes = (member: NewTerms): boolean => !isSame(withTerms(copy, member), copyOf(copy));
  return nonEmpty({
    listed: changes({ listed }) ? listed : undefined,
    price: changesInterval(copy, terms) || changes({ price }) ? price : undefined,
    entitlements: entriesWhere(entitlements, (type, given) => changes({ entitlements: { [type]: given } })),
  });
}
