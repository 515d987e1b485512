// An invoice's link expires 30 days after it is due, but never within ten days of being read.
import { DAY, SECOND } from '../../../shared/domain/basics/time.ts';
import { ApiError } from './api-error.ts';
import type { Invoice } from './objects.ts';
import type { Store } from './store.ts';

function firstExpiry({ due_date, status_transitions }: Invoice): number {
  return (due_date ?? status_transitions.finalized_at ?? 0) * SECOND + 30 * DAY;
}

export function freshLink(store: Store, invoice: Invoice): string {
  const until = store.now() + 10 * DAY;
  return `${invoice.hosted_invoice_url}${until > firstExpiry(invoice) ? `?until=${until}` : ''}`;
}

export function requireLiveLink(store: Store, invoice: Invoice, query: string): void {
  const until = Number(new URLSearchParams(query).get('until') ?? firstExpiry(invoice));
  if (!(until > store.now())) throw new ApiError(410, 'This link has expired');
}
