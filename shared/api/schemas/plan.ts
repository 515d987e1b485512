import * as z from 'zod/mini';
import { amount } from './amount.ts';
import { decimal, identifier, timestamp } from './common.ts';
import { invoiceLine } from './invoice.ts';
import { planEntitlement, shownPlanEntitlement } from './plan-entitlement.ts';

export const MAX_PLAN_QUANTITY = 1_000_000;

const interval = z.optional(z.enum(['month', 'year']));
const mark = z.optional(z.boolean());
const shownAmount = z.optional(z.union([z.number(), z.string()]));

export const when = z.optional(z.enum(['now', 'period-end']));

export const listedPlan = z.strictObject({
  plan: z.string(),
  title: z.optional(z.string()),
  terms: z.enum(['trial', 'paid']),
  interval,
  price: shownAmount,
  minimum: shownAmount,
  usageCredit: shownAmount,
  addOn: mark,
  default: mark,
  selfService: mark,
  subscriptionPeriod: z.int(),
  gracePeriod: z.int(),
  reminderBeforePeriod: z.int(),
  zuoraRatePlanId: z.optional(z.string()),
  entitlements: z.record(z.string(), shownPlanEntitlement),
});

export const priceList = z.strictObject({
  items: z.array(listedPlan),
  currency: z.string(),
  entitlementTypes: z.record(
    z.string(),
    z.strictObject({
      kind: z.enum(['capacity', 'quota', 'flag']),
      drawsFrom: z.optional(z.string()),
      cost: z.optional(z.int()),
    }),
  ),
});

export const accountPlan = z.strictObject({
  plan: z.string(),
  title: z.optional(z.string()),
  subscriptionID: z.optional(identifier),
  status: z.enum(['trialing', 'active', 'past-due']),
  default: mark,
  addOn: mark,
  quantity: z.int(),
  interval,
  price: decimal,
  fee: decimal,
  currency: z.string(),
  hasDeal: mark,
  periodFromTimestamp: timestamp,
  periodUntilTimestamp: timestamp,
  next: z.optional(z.strictObject({ plan: z.string(), quantity: z.int() })),
  endsTimestamp: z.optional(timestamp),
  outdated: z.boolean(),
  lines: z.optional(z.array(invoiceLine)).register(z.globalRegistry, { description: 'Only in a preview.' }),
});

export const accountPlans = z.strictObject({ items: z.array(accountPlan) });

export const planQuantity = z.int().check(z.minimum(1), z.maximum(MAX_PLAN_QUANTITY));

export const planChange = z.strictObject({
  quantity: z.optional(planQuantity),
  when,
  price: z.nullish(amount),
  entitlements: z.nullish(z.record(z.string(), planEntitlement)),
  latest: z.optional(z.boolean()),
});

export const takeQuery = z.object({
  preview: z
    .optional(z.enum(['true', 'false']))
    .register(z.globalRegistry, { description: 'With true nothing changes, and the answer adds `lines`.' }),
});

export const leaveQuery = z.object({ when });
