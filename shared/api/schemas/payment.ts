import * as z from 'zod/mini';
import { isSecureUrl, SECURE_URL_RULE } from '../../domain/basics/urls.ts';
import { text } from './common.ts';
import { planQuantity, when } from './plan.ts';

const returnUrl = text(1, 2000).check(
  // A URL parser would drop these silently.
  z.refine((value) => isSecureUrl(value) && /^https?:\/\/[^\s\\\p{Cc}]+$/iu.test(value), SECURE_URL_RULE),
);

export const portalRequest = z.strictObject({ returnUrl });

export const checkoutRequest = z.strictObject({
  returnUrl,
  plan: z.optional(text(1, 255)),
  quantity: z.optional(planQuantity),
  when,
});

export const stripePage = z.strictObject({ url: z.string() });

export const eventReceipt = z.strictObject({ received: z.literal(true) });
