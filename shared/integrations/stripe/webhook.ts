// Needs none of the SDK: an event is only a hint to read Stripe again, which the account's job does.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { parameterProblem } from '../../domain/basics/problem.ts';
import { MINUTE, SECOND } from '../../domain/basics/time.ts';
import { parseJson } from '../../runtime/json.ts';

const MAX_AGE = 5 * MINUTE;

/** Not those that the job's own attempts cause, such as a failed finalization: each would start the next at once. */
const CUSTOMER_EVENTS = [
  'checkout.session.completed',
  'setup_intent.succeeded',
  'customer.updated',
  'customer.deleted',
  'payment_method.attached',
  'payment_method.detached',
  'payment_method.updated',
  'payment_method.automatically_updated',
  'invoice.paid',
  'invoice.payment_succeeded',
  'invoice.payment_failed',
  'invoice.payment_action_required',
  'invoice.voided',
  'invoice.marked_uncollectible',
  'credit_note.created',
];

/** These name a payment, and no customer. */
const PAYMENT_EVENTS = [
  'refund.created',
  'refund.failed',
  'charge.refunded',
  'charge.dispute.created',
  'charge.dispute.closed',
];

export const STRIPE_EVENTS: readonly string[] = [...CUSTOMER_EVENTS, ...PAYMENT_EVENTS];

/** While a secret is being rolled, the header has a signature for each. */
export function checkSignature(body: Buffer, header: string | undefined, secret: string, now: number): void {
  const valuesOf = (name: string): string[] =>
    (header ?? '').split(',').flatMap((part) => (part.startsWith(`${name}=`) ? [part.slice(name.length + 1)] : []));
  const [time = ''] = valuesOf('t');
  const expected = createHmac('sha256', secret).update(`${time}.`).update(body).digest();
  const matches = (hex: string): boolean =>
    /^[\da-f]{64}$/.test(hex) && timingSafeEqual(Buffer.from(hex, 'hex'), expected);
  if (!secret || !/^\d+$/.test(time) || !valuesOf('v1').some(matches))
    throw parameterProblem('invalidHeaders', 'Stripe-Signature', "Is not Stripe's signature of this body");
  if ((Math.floor(now / SECOND) - Number(time)) * SECOND > MAX_AGE)
    throw parameterProblem('invalidHeaders', 'Stripe-Signature', 'Is over five minutes old');
}

function firstId(pattern: RegExp, ...ids: unknown[]): string | undefined {
  return ids.find((id): id is string => typeof id === 'string' && pattern.test(id));
}

/** What an event is about, if it is of a kind that matters. */
export function subjectOf(body: Buffer): { customer?: string; payment?: string } {
  const parsed = parseJson(body);
  const { type, data } = Object('value' in parsed && parsed.value);
  if (PAYMENT_EVENTS.includes(type)) return { payment: firstId(/^pi_\w{1,250}$/, data?.object?.payment_intent) };
  if (!CUSTOMER_EVENTS.includes(type)) return {};
  // A method that was removed has its customer no longer.
  const ids = [data?.object?.customer, data?.previous_attributes?.customer, data?.object?.id];
  return { customer: firstId(/^cus_\w{1,250}$/, ...ids) };
}
