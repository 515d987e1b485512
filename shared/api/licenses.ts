import { type Operation, SOURCE_WRITE_ACTIONS } from './operation.ts';
import { collectionQuery, pageOf } from './schemas/collection.ts';
import { license, licenseChange, newLicense } from './schemas/license.ts';

export const addLicense = {
  name: 'addLicense',
  entry: 'licenses/add',
  summary: 'Load a signed licence',
  method: 'POST',
  path: '/accounts/{account_id}/core/v1/licenses',
  allow: ['manager'],
  body: newLicense,
  status: 201,
  response: license,
  mediaTypes: ['application/astra-license'],
  tagged: true,
  problems: ['ruleViolation', 'unsupportedLicense', 'licenseExpired', 'wrongLicenseHost'],
  tableActions: SOURCE_WRITE_ACTIONS,
} as const satisfies Operation;

export const listLicenses = {
  name: 'listLicenses',
  entry: 'licenses/list',
  summary: "List an account's licences",
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/licenses',
  allow: ['reader'],
  query: collectionQuery,
  status: 200,
  response: /* @__PURE__ */ pageOf(license),
  mediaTypes: ['application/astra-licenses', 'application/astra-license'],
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;

export const getLicense = {
  name: 'getLicense',
  entry: 'licenses/get',
  summary: 'Read a licence',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/licenses/{id}',
  allow: ['reader'],
  status: 200,
  response: license,
  mediaTypes: ['application/astra-license'],
  tagged: true,
  problems: [],
  tableActions: ['GetItem'],
} as const satisfies Operation;

export const replaceLicense = {
  name: 'replaceLicense',
  entry: 'licenses/replace',
  summary: 'Renew or relabel a licence',
  method: 'PUT',
  path: '/accounts/{account_id}/core/v1/licenses/{id}',
  allow: ['manager'],
  body: licenseChange,
  status: 204,
  problems: ['ruleViolation', 'conflict', 'unsupportedLicense', 'licenseExpired', 'wrongLicenseHost'],
  tableActions: SOURCE_WRITE_ACTIONS,
} as const satisfies Operation;

export const removeLicense = {
  name: 'removeLicense',
  entry: 'licenses/remove',
  summary: 'Remove a licence with its entitlements',
  method: 'DELETE',
  path: '/accounts/{account_id}/core/v1/licenses/{id}',
  allow: ['manager'],
  status: 204,
  problems: [],
  tableActions: SOURCE_WRITE_ACTIONS,
} as const satisfies Operation;
