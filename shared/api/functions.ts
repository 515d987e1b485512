import { checkAccess, listAccess } from './access.ts';
import { getEntitlement, listEntitlements } from './entitlements.ts';
import { addLicense, getLicense, listLicenses, removeLicense, replaceLicense } from './licenses.ts';
import { getMarketplaceRecord, putMarketplaceRecord } from './marketplace.ts';
import type { FunctionDeclaration, Operation } from './operation.ts';
import {
  createSubscription,
  deleteSubscription,
  getSubscription,
  listSubscriptions,
  modifySubscription,
} from './subscriptions.ts';
import { recordUsage } from './usage.ts';

/** Every route. Functions never import this file, or their bundles would hold every schema. */
export const OPERATIONS: readonly Operation[] = [
  createSubscription,
  listSubscriptions,
  getSubscription,
  modifySubscription,
  deleteSubscription,
  listEntitlements,
  getEntitlement,
  listAccess,
  checkAccess,
  recordUsage,
  addLicense,
  listLicenses,
  getLicense,
  replaceLicense,
  removeLicense,
  getMarketplaceRecord,
  putMarketplaceRecord,
];

export const authorizer: FunctionDeclaration = {
  name: 'authorizer',
  entry: 'authorizer',
  tableActions: [],
  timeoutSeconds: 10,
};

export const FUNCTIONS: readonly FunctionDeclaration[] = [...OPERATIONS, authorizer];
