import { checkAccess, listAccess } from './access.ts';
import { listCharges, listChargesToInvoice, markChargeSent } from './charges.ts';
import { getEntitlement, listEntitlements } from './entitlements.ts';
import { getEvent, listEvents } from './events.ts';
import { addLicense, getLicense, listLicenses, removeLicense, replaceLicense } from './licenses.ts';
import { getMarketplaceRecord, putMarketplaceRecord } from './marketplace.ts';
import { type FunctionDeclaration, type Operation, SOURCE_WRITE_ACTIONS, WORKER_TIMEOUT_SECONDS } from './operation.ts';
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
  listEvents,
  getEvent,
  listCharges,
  listChargesToInvoice,
  markChargeSent,
  getMarketplaceRecord,
  putMarketplaceRecord,
];

export const authorizer: FunctionDeclaration = {
  name: 'authorizer',
  entry: 'authorizer',
  tableActions: [],
  timeoutSeconds: 10,
};

/** Runs background work: new jobs from the table's stream, and due ones on a schedule. */
export const worker: FunctionDeclaration = {
  name: 'worker',
  entry: 'workers/worker',
  tableActions: [...SOURCE_WRITE_ACTIONS, 'ConditionCheckItem'],
  usesIndex: true,
  timeoutSeconds: WORKER_TIMEOUT_SECONDS,
};

export const FUNCTIONS: readonly FunctionDeclaration[] = [...OPERATIONS, authorizer, worker];
