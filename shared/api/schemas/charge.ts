import * as z from 'zod/mini';
import { decimal, identifier, timestamp } from './common.ts';

const identity = { type: z.literal('application/grantbook-charge'), version: z.literal('1.0'), id: identifier };

export const chargeKind = z.enum(['fee', 'usage', 'minimum', 'credit', 'refund', 'other']);

export const charge = z.strictObject({
  ...identity,
  subscriptionID: identifier,
  kind: chargeKind,
  plan: z.optional(z.string()),
  entitlementType: z.optional(z.string()),
  fromTimestamp: timestamp,
  untilTimestamp: timestamp,
  quantity: decimal,
  unit: z.string(),
  unitPrice: decimal,
  units: z.optional(z.int()),
  amount: decimal,
  currency: z.string(),
  state: z.enum(['accruing', 'pending', 'sent', 'failed']),
});

export const chargeToInvoice = z.extend(charge, { accountID: z.string() });

export const chargeChange = z.strictObject({ ...z.partial(z.object(identity)).shape, state: z.literal('sent') });
