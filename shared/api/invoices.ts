import { BILLING_ACTIONS, type Operation } from './operation.ts';
import { collectionQuery, pageOf } from './schemas/collection.ts';
import {
  accountInvoice,
  allInvoicesQuery,
  balance,
  invoice,
  invoiceChange,
  newInvoice,
  newRefund,
  upcomingInvoices,
} from './schemas/invoice.ts';

export const listInvoices = {
  name: 'listInvoices',
  entry: 'invoices/list',
  summary: "List an account's invoices, oldest first",
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/invoices',
  allow: ['reader'],
  query: collectionQuery,
  status: 200,
  response: /* @__PURE__ */ pageOf(invoice),
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;

export const listUpcomingInvoices = {
  name: 'listUpcomingInvoices',
  entry: 'invoices/upcoming',
  summary: "See what each plan's next invoice would hold if nothing more were used",
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/invoices/upcoming',
  allow: ['reader'],
  status: 200,
  response: upcomingInvoices,
  problems: [],
  tableActions: ['GetItem', 'BatchGetItem', 'Query'],
} as const satisfies Operation;

export const getInvoice = {
  name: 'getInvoice',
  entry: 'invoices/get',
  summary: 'Read an invoice',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/invoices/{id}',
  allow: ['reader'],
  status: 200,
  response: invoice,
  tagged: true,
  problems: [],
  tableActions: ['GetItem'],
} as const satisfies Operation;

export const createInvoice = {
  name: 'createInvoice',
  entry: 'invoices/create',
  summary: 'Issue a one-off invoice or a credit',
  method: 'POST',
  path: '/accounts/{account_id}/core/v1/invoices',
  allow: [],
  body: newInvoice,
  status: 201,
  response: invoice,
  tagged: true,
  problems: ['ruleViolation'],
  tableActions: ['GetItem', 'Query', 'PutItem', 'UpdateItem'],
} as const satisfies Operation;

export const markInvoice = {
  name: 'markInvoice',
  entry: 'invoices/mark',
  summary: 'Mark an invoice paid or void',
  method: 'PUT',
  path: '/accounts/{account_id}/core/v1/invoices/{id}',
  allow: [],
  body: invoiceChange,
  status: 204,
  problems: ['conflict'],
  tableActions: BILLING_ACTIONS,
} as const satisfies Operation;

export const refundInvoice = {
  name: 'refundInvoice',
  entry: 'invoices/refund',
  summary: 'Pay back some or all of what was paid of an invoice',
  method: 'POST',
  path: '/accounts/{account_id}/core/v1/invoices/{id}/refunds',
  allow: [],
  body: newRefund,
  isBodyOptional: true,
  status: 201,
  response: invoice,
  createsIn: '/accounts/{account_id}/core/v1/invoices',
  tagged: true,
  problems: ['resourceNotFound', 'ruleViolation', 'conflict'],
  tableActions: BILLING_ACTIONS,
} as const satisfies Operation;

export const getBalance = {
  name: 'getBalance',
  entry: 'invoices/balance',
  summary: 'Read what an account has paid, owes and has as credit',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/balance',
  allow: ['reader'],
  status: 200,
  response: balance,
  problems: [],
  tableActions: ['GetItem', 'Query'],
} as const satisfies Operation;

export const listAllInvoices = {
  name: 'listAllInvoices',
  entry: 'invoices/all',
  summary: "List every account's invoices",
  method: 'GET',
  path: '/core/v1/invoices',
  allow: [],
  query: allInvoicesQuery,
  status: 200,
  response: /* @__PURE__ */ pageOf(accountInvoice),
  problems: [],
  tableActions: [],
  usesIndex: true,
} as const satisfies Operation;
