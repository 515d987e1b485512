import * as z from 'zod/mini';
import { identifier, metadata, timestamp } from './common.ts';

export const event = z.strictObject({
  type: z.literal('application/astra-event'),
  version: z.literal('1.4'),
  id: identifier,
  name: z.string(),
  sequenceCount: z.int(),
  summary: z.string(),
  eventTime: timestamp,
  source: z.string(),
  resourceID: identifier,
  additionalResourceIDs: z.array(identifier),
  resourceType: z.string(),
  correlationID: identifier,
  severity: z.enum(['informational', 'warning', 'critical']),
  class: z.enum(['system', 'user']),
  description: z.string(),
  userID: identifier,
  accountID: z.optional(identifier),
  paymentUrl: z.optional(z.string()),
  metadata,
});
