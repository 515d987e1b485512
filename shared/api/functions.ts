import { checkAccess, listAccess } from './access.ts';
import { registerAwsPurchase } from './aws-marketplace.ts';
import { recordBatch } from './batch.ts';
import { removeBudget, setBudget } from './budgets.ts';
import { listCharges, listChargesToInvoice, markChargeSent } from './charges.ts';
import { getSummary, listAccounts } from './directory.ts';
import { getEntitlement, listEntitlements } from './entitlements.ts';
import { getEvent, listEvents } from './events.ts';
import { addGrant, listGrants, removeGrant } from './grants.ts';
import {
  createInvoice,
  getBalance,
  getInvoice,
  listAllInvoices,
  listInvoices,
  listUpcomingInvoices,
  markInvoice,
  refundInvoice,
} from './invoices.ts';
import { addLicense, getLicense, listLicenses, removeLicense, replaceLicense } from './licenses.ts';
import { getMarketplaceRecord, putMarketplaceRecord } from './marketplace.ts';
import { evaluateFlag, evaluateFlags } from './openfeature.ts';
import { BILLING_ACTIONS, type FunctionDeclaration, type Operation, WORKER_TIMEOUT_SECONDS } from './operation.ts';
import { createCheckout, openBillingPortal, receiveStripeEvent } from './payments.ts';
import { endPlan, getPriceList, listPlans, setPlan } from './plans.ts';
import { getProfile, putProfile } from './profile.ts';
import {
  createSubscription,
  deleteSubscription,
  getSubscription,
  listSubscriptions,
  modifySubscription,
} from './subscriptions.ts';
import { getUsageHistory, recordUsage } from './usage.ts';

/** Every route. Functions never import this file, or their bundles would hold every schema. */
export const OPERATIONS: readonly Operation[] = [
  getPriceList,
  listPlans,
  setPlan,
  endPlan,
  addGrant,
  listGrants,
  removeGrant,
  setBudget,
  removeBudget,
  listInvoices,
  // Before the route with an id, for the local gateway, which takes the first that matches.
  listUpcomingInvoices,
  getInvoice,
  createInvoice,
  markInvoice,
  refundInvoice,
  getBalance,
  listAllInvoices,
  createCheckout,
  openBillingPortal,
  receiveStripeEvent,
  createSubscription,
  listSubscriptions,
  getSubscription,
  modifySubscription,
  deleteSubscription,
  listEntitlements,
  getEntitlement,
  listAccess,
  checkAccess,
  evaluateFlag,
  evaluateFlags,
  recordUsage,
  getUsageHistory,
  recordBatch,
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
  getProfile,
  putProfile,
  listAccounts,
  getSummary,
  getMarketplaceRecord,
  putMarketplaceRecord,
  registerAwsPurchase,
];

/** Deployed with a REST API, and with an HTTP API that has staff. */
export const authorizer: FunctionDeclaration = {
  name: 'authorizer',
  entry: 'authorizer',
  tableActions: [],
  timeoutSeconds: 10,
};

/** Deployed only with an HTTP API. */
export const notFound: FunctionDeclaration = { name: 'notFound', entry: 'not-found', tableActions: [] };

/** The most jobs that the stream gives to one invocation of the worker: four rounds of its eight at once. */
export const STREAM_BATCH_SIZE = 32;

/** Runs background work: new jobs from the table's stream, and due ones on a schedule. */
export const worker: FunctionDeclaration = {
  name: 'worker',
  entry: 'workers/worker',
  // Only the migration scans.
  tableActions: [...BILLING_ACTIONS, 'Scan'],
  usesIndex: true,
  marketplaceActions: ['GetEntitlements', 'DescribeAgreement', 'GetAgreementTerms', 'BatchMeterUsage'],
  stripeSecrets: ['key'],
  timeoutSeconds: WORKER_TIMEOUT_SECONDS,
};

/** Deployed only where an AWS Marketplace product is configured. */
export const marketplaceEvents: FunctionDeclaration = {
  name: 'marketplaceEvents',
  entry: 'workers/marketplace-events',
  tableActions: ['GetItem', 'PutItem', 'UpdateItem'],
};

export const FUNCTIONS: readonly FunctionDeclaration[] = [
  ...OPERATIONS,
  authorizer,
  notFound,
  worker,
  marketplaceEvents,
];
