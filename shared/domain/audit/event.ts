import { chronologicalUuid, isIdentifier, NIL_UUID } from '../basics/ids.ts';
import { DAY, timestampOf } from '../basics/time.ts';
import { type Actor, created, type Metadata, showMetadata } from './metadata.ts';

export const EVENT_RETENTION = 400 * DAY;

const MAX_DESCRIPTION = 1023;

const EVENTS = {
  'subscription.created': ['Subscription created', 'informational'],
  'subscription.updated': ['Subscription updated', 'informational'],
  'subscription.renewed': ['Subscription renewed', 'informational'],
  'subscription.cancelled': ['Subscription cancelled', 'informational'],
  'subscription.expiring': ['Subscription ends soon', 'warning'],
  'subscription.expired': ['Subscription expired', 'warning'],
  'subscription.deleted': ['Subscription deleted', 'informational'],
  'subscription.onboarding.failed': ['Subscription onboarding failed', 'critical'],
  'subscription.advisory.issued': ['Marketplace advisory issued', 'critical'],
  'subscription.advisory.resolved': ['Marketplace advisory resolved', 'informational'],
  'license.added': ['License added', 'informational'],
  'license.replaced': ['License replaced', 'informational'],
  'license.removed': ['License removed', 'informational'],
  'license.expired': ['License expired', 'warning'],
  'entitlement.limit.reached': ['Entitlement limit reached', 'warning'],
  'entitlement.usage.alert': ['Usage alert', 'warning'],
  'budget.updated': ['Budget updated', 'informational'],
  'grant.added': ['Grant added', 'informational'],
  'grant.removed': ['Grant removed', 'informational'],
  'invoice.issued': ['Invoice issued', 'informational'],
  'invoice.paid': ['Invoice paid', 'informational'],
  'invoice.payment.failed': ['Invoice payment failed', 'warning'],
  'invoice.overdue': ['Invoice overdue', 'critical'],
  'invoice.voided': ['Invoice voided', 'informational'],
  'invoice.refunded': ['Invoice refunded', 'informational'],
  'invoice.disputed': ['Invoice disputed', 'critical'],
  'payment.blocked': ['Payments need the vendor', 'critical'],
  'charge.sent': ['Charge sent', 'informational'],
} as const;

export type EventName = keyof typeof EVENTS;

/** What happened, before it is tied to a resource and a caller. */
export interface Happening {
  name: EventName;
  /** May name fields, but never holds their values unless the resource shows them. */
  description: string;
  relatedIds?: string[];
  paymentUrl?: string;
  /** Time caused it, not the caller whose write records it. */
  byService?: boolean;
}

export interface EventSubject {
  account: string;
  resource: 'subscription' | 'license' | 'entitlement' | 'grant' | 'invoice' | 'payer';
  id: string;
  sequenceCount: number;
}

export interface AuditEvent {
  type: 'application/astra-event';
  version: '1.4';
  id: string;
  name: string;
  sequenceCount: number;
  summary: string;
  eventTime: string;
  source: string;
  resourceID: string;
  additionalResourceIDs: string[];
  resourceType: string;
  correlationID: string;
  severity: 'informational' | 'warning' | 'critical';
  class: 'system' | 'user';
  description: string;
  userID: string;
  accountID?: string;
  /** Of a failed payment: where the customer can pay. */
  paymentUrl?: string;
  metadata: Metadata;
}

export function describeChanges(fields: readonly string[]): string {
  return `Changed fields: ${fields.join(', ')}.`;
}

export function toEvent(happening: Happening, subject: EventSubject, actor: Actor, now: number): AuditEvent {
  const [summary, severity] = EVENTS[happening.name];
  const userId = happening.byService ? NIL_UUID : actor.userId;
  return {
    type: 'application/astra-event',
    version: '1.4',
    id: chronologicalUuid(now, subject.sequenceCount, subject, actor.correlationId),
    name: happening.name,
    sequenceCount: subject.sequenceCount,
    summary,
    eventTime: timestampOf(now),
    source: 'grantbook',
    resourceID: subject.id,
    additionalResourceIDs: happening.relatedIds ?? [],
    resourceType: `application/astra-${subject.resource}`,
    correlationID: actor.correlationId,
    severity,
    class: userId === NIL_UUID ? 'system' : 'user',
    description: [...happening.description].slice(0, MAX_DESCRIPTION).join(''),
    userID: userId,
    accountID: isIdentifier(subject.account) ? subject.account : undefined,
    paymentUrl: happening.paymentUrl,
    metadata: showMetadata(created({ ...actor, userId }, now)),
  };
}

/** A record after a change, and what to announce about it. */
export interface Changed<T> {
  record: T;
  happenings: Happening[];
}
