import * as z from 'zod/mini';
import { identifier, metadata, requestMetadata, text, timestamp } from './common.ts';

const envelope = {
  type: z.literal('application/astra-subscription'),
  version: z.enum(['1.0', '1.1', '1.2']),
};

const terms = z.enum(['trial', 'paid']);
const profileIds = { customerProfileID: text(0, 63), paymentProfileID: text(0, 63) };

const payment = {
  paymentExpiry: z.optional(timestamp),
  marketplace: z.optional(z.enum(['netapp', 'azure', 'aws', 'gcp'])),
};

const references = { purchaseOrderNumber: z.optional(text(1, 31)), licenseSN: z.optional(text(1, 31)) };

// Their ranges are rules (problem 9), not schema (problem 8), so the domain checks them.
const state = {
  terms,
  status: z.enum(['active', 'inactive']),
  appLimit: z.number(),
  namespaceLimit: z.number(),
  subscriptionPeriod: z.number(),
  gracePeriod: z.number(),
  reminderBeforePeriod: z.number(),
  onboardStatus: z.enum(['not started', 'in progress', 'success', 'failed']),
  costPerAppUnit: z.number(),
  costPerNamespaceUnit: z.number(),
};

const writable = {
  ...envelope,
  ...z.partial(z.object(profileIds)).shape,
  ...payment,
  paymentFirstName: z.optional(text(1, 63)),
  paymentLastName: z.optional(text(1, 63)),
  paymentAddress: z.optional(
    z.strictObject({
      addressCountry: text(0, 2),
      addressLocality: text(0, 63),
      addressRegion: text(0, 63),
      postalCode: text(0, 63),
      streetAddress1: text(0, 63),
      streetAddress2: z.optional(text(0, 63)),
    }),
  ),
  metadata: z.optional(requestMetadata),
};

export const subscription = z.strictObject({
  ...envelope,
  id: identifier,
  ...profileIds,
  ...payment,
  ...references,
  ...state,
  metadata,
});

export const newSubscription = z.strictObject({ ...writable, terms });

export const subscriptionChange = z.strictObject({
  ...writable,
  id: z.optional(identifier),
  ...references,
  ...z.partial(z.object(state)).shape,
});
