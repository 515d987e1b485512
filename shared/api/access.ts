import type { Operation } from './operation.ts';
import { access, accessQuery, allAccess } from './schemas/access.ts';

export const checkAccess = {
  name: 'checkAccess',
  entry: 'access/check',
  summary: 'Ask whether an account may use more of one type',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/access/{entitlementType}',
  allow: ['reader', 'grantbook/usage'],
  query: accessQuery,
  status: 200,
  response: access,
  tagged: true,
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;

export const listAccess = {
  name: 'listAccess',
  entry: 'access/list',
  summary: "Read an account's access to every type",
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/access',
  allow: ['reader', 'grantbook/usage'],
  status: 200,
  response: allAccess,
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;
