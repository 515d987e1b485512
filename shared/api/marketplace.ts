import type { Operation } from './operation.ts';
import { marketplaceQuery, marketplaceRecord } from './schemas/marketplace.ts';

export const getMarketplaceRecord = {
  name: 'getMarketplaceRecord',
  entry: 'marketplace/get',
  summary: 'Look up a marketplace purchase',
  method: 'GET',
  path: '/license/subscriptions/subscription',
  allow: ['grantbook/marketplace'],
  query: marketplaceQuery,
  status: 200,
  response: marketplaceRecord,
  tagged: true,
  marketplaceErrors: true,
  problems: ['collectionNotFound'],
  tableActions: ['GetItem'],
} as const satisfies Operation;

export const putMarketplaceRecord = {
  name: 'putMarketplaceRecord',
  entry: 'marketplace/put',
  summary: "Store a marketplace purchase, which then drives its accounts' subscriptions",
  method: 'PUT',
  path: '/license/subscriptions/subscription',
  allow: ['grantbook/marketplace'],
  body: marketplaceRecord,
  status: 204,
  marketplaceErrors: true,
  problems: ['ruleViolation'],
  tableActions: ['GetItem', 'PutItem', 'UpdateItem'],
} as const satisfies Operation;
