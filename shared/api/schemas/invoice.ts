import * as z from 'zod/mini';
import { MAX_PRICE } from '../../domain/catalogue/values.ts';
import { INVOICE_STATES, PAYOUTS } from '../../domain/ledger/invoice.ts';
import { amount, amountFrom } from './amount.ts';
import { chargeKind } from './charge.ts';
import { pageQuery } from './collection.ts';
import { decimal, identifier, text, timestamp } from './common.ts';

export const invoiceLine = z.strictObject({
  kind: chargeKind,
  plan: z.optional(z.string()),
  entitlementType: z.optional(z.string()),
  description: z.string(),
  fromTimestamp: timestamp,
  untilTimestamp: timestamp,
  quantity: decimal,
  amount: decimal,
});

const identity = { type: z.literal('application/grantbook-invoice'), version: z.literal('1.0'), id: identifier };

export const upcomingInvoice = z.strictObject({
  subscriptionID: z.optional(identifier),
  currency: z.string(),
  issuedTimestamp: timestamp,
  total: decimal,
  amountDue: decimal,
  lines: z.array(invoiceLine),
});

export const upcomingInvoices = z.strictObject({ items: z.array(upcomingInvoice) });

export const invoice = z.strictObject({
  ...identity,
  number: z.int(),
  state: z.enum(INVOICE_STATES),
  ...upcomingInvoice.shape,
  amountPaid: decimal,
  amountRefunded: decimal,
  paidTimestamp: z.optional(timestamp),
  refundOf: z.optional(identifier),
  payout: z.optional(z.enum(PAYOUTS)),
  correctionOf: z.optional(identifier),
  paymentUrl: z.optional(z.string()),
});

export const accountInvoice = z.extend(invoice, { accountID: z.string() });

export const newInvoice = z.strictObject({ amount: amountFrom(-MAX_PRICE), description: text(1, 500) });

export const newRefund = z.strictObject({ amount: z.optional(amount), reason: z.optional(text(1, 400)) });

export const balance = z.strictObject({
  currency: z.string(),
  paid: decimal,
  refunded: decimal,
  owed: decimal,
  credit: decimal,
});

export const invoiceChange = z.strictObject({
  ...z.partial(z.object(identity)).shape,
  state: z.enum(['paid', 'void']),
});

export const allInvoicesQuery = z.extend(pageQuery, {
  state: z.optional(z.enum(INVOICE_STATES)),
  month: z
    .optional(z.string().check(z.regex(/^[2-9]\d{3}-(0[1-9]|1[0-2])$/, 'Must be a month such as 2040-04')))
    .register(z.globalRegistry, { description: 'The month of issue, in UTC, such as 2040-04.' }),
});
