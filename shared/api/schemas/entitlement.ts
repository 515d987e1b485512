import * as z from 'zod/mini';
import { decimal, identifier, metadata, timestamp } from './common.ts';

export const entitlement = z.strictObject({
  type: z.literal('application/astra-entitlement'),
  version: z.literal('1.0'),
  id: identifier,
  allocation: z.optional(z.string()),
  product: z.string(),
  productVersion: z.string(),
  entitlementType: z.string(),
  entitlementValue: decimal,
  entitlementConsumption: z.optional(decimal),
  sourceLicense: z.optional(identifier),
  sourceSubscription: z.optional(identifier),
  validFromTimestamp: timestamp,
  validUntilTimestamp: z.optional(timestamp),
  metadata,
});
