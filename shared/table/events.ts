import { EVENT_RETENTION, type EventSubject, type Happening, toEvent } from '../domain/event.ts';
import { optionalVariable } from '../runtime/environment.ts';
import type { AccountContext } from './context.ts';
import { expiryOf, itemOf, type Write } from './item.ts';
import { type JobKind, schedule } from './jobs.ts';
import { keys } from './keys.ts';

/** An event and the jobs that deliver it. */
export function eventWrites(
  { account, actor, config }: AccountContext,
  happening: Happening,
  subject: Omit<EventSubject, 'account'>,
  now: number,
): Write[] {
  const event = toEvent(happening, { account, ...subject }, actor, now);
  const deliveries: JobKind[] = [];
  if (config.webhook) deliveries.push('webhook');
  if (optionalVariable('GRANTBOOK_EVENT_BUS')) deliveries.push('bus');
  return [
    { put: itemOf(keys.event(account, event.id), event, { expiresAt: expiryOf(now + EVENT_RETENTION) }) },
    ...deliveries.map((kind) => schedule({ kind, owner: account, subject: event.id }, now, now)),
  ];
}
