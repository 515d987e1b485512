import { getEntitlement, listEntitlements } from './entitlements.ts';
import { getMarketplaceRecord, putMarketplaceRecord } from './marketplace.ts';
import type { FunctionDeclaration, Operation } from './operation.ts';
import {
  createSubscription,
  deleteSubscription,
  getSubscription,
  listSubscriptions,
  modifySubscription,
} from './subscriptions.ts';

/** Every route. Functions never import this file, or their bundles would hold every schema. */
export const OPERATIONS: readonly Operation[] = [
  createSubscription,
  listSubscriptions,
  getSubscription,
  modifySubscription,
  deleteSubscription,
  listEntitlements,
  getEntitlement,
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
