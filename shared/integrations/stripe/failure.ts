// Stripe's messages quote keys, addresses and cards, so only statuses and codes are passed on.
import Stripe from 'stripe';

type StripeError = InstanceType<typeof Stripe.errors.StripeError>;

/** Trying again will not help until the vendor has mended something. The message may be shown to anyone. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}

const ADVICE: Record<string, string> = {
  401: 'the secret key is wrong or has expired',
  403: 'the secret key lacks a permission',
  customer_tax_location_invalid: "Stripe Tax needs the customer's address",
  resource_missing: 'the object was deleted, or the key is for another Stripe account or mode',
};

export function isStripeError(error: unknown): error is StripeError {
  return error instanceof Stripe.errors.StripeError;
}

/** Another request with the same key, or on the same object, is under way. */
export function isBusy(error: unknown): boolean {
  return isStripeError(error) && (error.statusCode === 409 || error.code === 'lock_timeout');
}

/** Stripe will give the same failure to its key for a day. */
export function spendsKey(error: unknown): boolean {
  return isStripeError(error) && (error.statusCode === 500 || error.headers?.['idempotent-replayed'] === 'true');
}

export function isRefused(error: unknown): error is StripeError {
  if (!isStripeError(error) || isBusy(error) || error instanceof Stripe.errors.StripeRateLimitError) return false;
  const { statusCode = 500 } = error;
  return statusCode >= 400 && statusCode < 500 && statusCode !== 408 && statusCode !== 424;
}

/** Stripe will not do what was asked, and neither the key nor a repeat is to blame. */
export function isRejected(error: unknown): error is StripeError {
  return (
    isRefused(error) && (error.statusCode === 400 || error.statusCode === 402) && error.rawType !== 'idempotency_error'
  );
}

export function codesIn(...codes: (string | number | undefined)[]): string {
  return codes.filter((code) => code !== undefined && /^[\w.[\]]{1,80}$/.test(String(code))).join(', ');
}

/** The same failure in a form that is safe to log: a `Refusal`, or an error that is worth a retry. */
export function safeFailure(error: unknown): unknown {
  if (!isStripeError(error)) return error;
  const { statusCode, code, rawType, param, requestId } = error;
  const codes = codesIn(statusCode, code ?? rawType, param);
  if (!isRefused(error)) return new Error(statusCode ? `Stripe failed (${codes})` : 'No answer from Stripe');
  const advice = ADVICE[code ?? ''] ?? ADVICE[statusCode ?? ''] ?? "the request log in Stripe's Dashboard says why";
  return new Refusal(`Stripe refused a request (${codes}): ${advice}.`, { cause: requestId });
}
