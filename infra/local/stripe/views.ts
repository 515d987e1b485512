// An object as the API shows it.
import { ApiError } from './api-error.ts';
import { notesOn } from './credit-notes.ts';
import { freshLink } from './links.ts';
import { pageOf } from './lists.ts';
import type { Invoice, StripeObject } from './objects.ts';
import type { Store } from './store.ts';

const DEEPEST_EXPANSION = 4;
const EXPANDABLE = /^(customer|invoice|(default_)?payment_method|(payment|setup)_intent|latest_attempt)$/;

export function paymentOf({ id, status, amount_due, _standIn: { paymentIntent, charges } }: Invoice): { id: string } {
  const isOpen = status === 'open' || status === 'uncollectible';
  const payment = {
    id: id.replace('in_', 'inpay_'),
    object: 'invoice_payment',
    invoice: id,
    is_default: true,
    amount_requested: amount_due,
    amount_paid: charges > 0 ? amount_due : null,
    status: charges > 0 ? 'paid' : isOpen ? 'open' : 'canceled',
    payment: { type: 'payment_intent', payment_intent: paymentIntent },
  };
  return payment;
}

function invoiceMembers(store: Store, invoice: Invoice, paths: string[][]): object {
  const { hosted_invoice_url: link, _standIn, payment_settings = { payment_method_types: null } } = invoice;
  const hasPayments = paths.some(([name]) => name === 'payments');
  return {
    hosted_invoice_url: link && freshLink(store, invoice),
    lines: pageOf(_standIn.lines, {}),
    payment_settings,
    pre_payment_credit_notes_amount: notesOn(store, invoice).reduce((sum, { amount }) => sum + amount, 0),
    ...(hasPayments && { payments: pageOf(_standIn.paymentIntent ? [paymentOf(invoice)] : [], {}) }),
  };
}

function membersOf(store: Store, value: object, paths: string[][]): object {
  if (!('_standIn' in value)) return value;
  const { _standIn, ...members } = value;
  const stored = value as StripeObject;
  if (stored.object === 'customer' && stored._standIn.isDeleted)
    return { id: stored.id, object: 'customer', deleted: true };
  return stored.object === 'invoice' ? { ...members, ...invoiceMembers(store, stored, paths) } : members;
}

function cannotExpand(name: string): ApiError {
  return new ApiError(400, `${name} cannot be expanded`, { param: 'expand' });
}

function copy(store: Store, value: unknown, paths: string[][]): unknown {
  if (Array.isArray(value)) return value.map((item) => copy(store, item, paths));
  if (typeof value !== 'object' || value === null) return value;
  const members = membersOf(store, value, paths);
  for (const [name = ''] of paths)
    if (!Object.hasOwn(members, name) && !('deleted' in members)) throw cannotExpand(name);
  return Object.fromEntries(
    Object.entries(members).map(([name, member]) => {
      const below = paths.filter(([first]) => first === name).map((path) => path.slice(1));
      const isExpanded = below.length > 0 && typeof member === 'string';
      if (isExpanded && !EXPANDABLE.test(name)) throw cannotExpand(name);
      const deeper = below.filter((path) => path.length > 0);
      return [name, copy(store, isExpanded ? store.objects.get(member) : member, deeper)];
    }),
  );
}

/** A copy, which later changes leave as it is. */
export function viewOf(store: Store, object: object, expand: string[] = []): unknown {
  const paths = expand.map((path) => path.split('.'));
  for (const path of paths) if (path.length > DEEPEST_EXPANSION) throw cannotExpand(path.join('.'));
  return copy(store, object, paths);
}
