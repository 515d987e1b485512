import { derivedUuid } from '../basics/ids.ts';
import { hasPassed } from '../basics/time.ts';
import type { EntitlementKind, Reset } from '../catalogue/config.ts';
import type { Months } from '../catalogue/periods.ts';
import type { Rate } from '../rating/rate.ts';

/**
 * What one source gives of one type, for one stretch of time. Where its terms will change, the phases to come are
 * stored beside it under the same id. So a change that waits is in force at its instant with no write.
 */
export interface Entitlement {
  id: string;
  type: string;
  /** The type's kind when this was sold. Absent in what the first release stored. */
  kind?: EntitlementKind;
  limit: number;
  /** A capacity's limit once what waits has come. A lower sum of these holds already for taking more. */
  ceiling?: number;
  sourceSubscription?: string;
  sourceLicense?: string;
  sourceGrant?: string;
  addOn?: string;
  /** Of a marketplace contract's item, among those of its type. */
  place?: number;
  trial?: boolean;
  rate?: Rate;
  /** Of a plan with invoices: the run that a refund goes on, since the units' own may have had its last invoice. */
  refundRun?: number;
  /** The name of a quota's count, where that is not the id. */
  count?: string;
  /** Absent for the calendar's. */
  months?: Months;
  reset?: Reset;
  rollover?: number;
  from: number;
  /** When the subscription ends and its grace begins. */
  graceFrom?: number;
  until?: number;
  createdAt: number;
  createdBy: string;
  shown: {
    product: string;
    productVersion: string;
    allocation?: string;
    validFromTimestamp: string;
    validUntilTimestamp?: string;
  };
  /** Set when the entitlement is written. */
  modifiedAt?: number;
}

export type Unidentified = Omit<Entitlement, 'id'>;

export function sourceIdOf({ sourceSubscription, sourceLicense, sourceGrant }: Unidentified): string | undefined {
  return sourceSubscription ?? sourceLicense ?? sourceGrant;
}

/** An id follows from the source, so it stays the same through edits. Released data fixes both recipes. */
export function identified(entitlement: Unidentified): Entitlement {
  const { sourceLicense, type, addOn, place } = entitlement;
  const id = sourceLicense
    ? derivedUuid(sourceLicense, type)
    : derivedUuid(sourceIdOf(entitlement), type, addOn ?? place);
  return { ...entitlement, id };
}

export function countNameOf({ count, id }: Entitlement): string {
  return count ?? id;
}

export function isValid(entitlement: Entitlement, at: number): boolean {
  return entitlement.from <= at && !hasPassed(entitlement.until, at);
}

/** The phase that ends an unbroken row of them. */
export function lastPhase(phase: Entitlement, all: readonly Entitlement[]): Entitlement {
  const { id, from, until } = phase;
  const next = until === undefined ? undefined : all.find((one) => one.id === id && one.from === until && until > from);
  return next ? lastPhase(next, all) : phase;
}
