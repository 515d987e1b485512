import type { Operation } from './operation.ts';
import { collectionQuery, pageOf } from './schemas/collection.ts';
import { entitlement } from './schemas/entitlement.ts';

export const listEntitlements = {
  name: 'listEntitlements',
  entry: 'entitlements/list',
  summary: "List what an account's subscriptions and licences give it",
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/entitlements',
  allow: ['reader', 'grantbook/usage'],
  query: collectionQuery,
  status: 200,
  response: /* @__PURE__ */ pageOf(entitlement),
  mediaTypes: ['application/astra-entitlements', 'application/astra-entitlement'],
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;

export const getEntitlement = {
  name: 'getEntitlement',
  entry: 'entitlements/get',
  summary: 'Read an entitlement',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/entitlements/{id}',
  allow: ['reader', 'grantbook/usage'],
  status: 200,
  response: entitlement,
  mediaTypes: ['application/astra-entitlement'],
  tagged: true,
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;
