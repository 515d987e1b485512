import type { Operation } from './operation.ts';
import { collectionQuery, pageOf } from './schemas/collection.ts';
import { event } from './schemas/event.ts';

export const listEvents = {
  name: 'listEvents',
  entry: 'events/list',
  summary: 'List what has happened in an account',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/events',
  allow: ['reader'],
  query: collectionQuery,
  status: 200,
  response: /* @__PURE__ */ pageOf(event),
  mediaTypes: ['application/astra-events', 'application/astra-event'],
  problems: [],
  tableActions: ['Query'],
} as const satisfies Operation;

export const getEvent = {
  name: 'getEvent',
  entry: 'events/get',
  summary: 'Read an event',
  method: 'GET',
  path: '/accounts/{account_id}/core/v1/events/{id}',
  allow: ['reader'],
  status: 200,
  response: event,
  mediaTypes: ['application/astra-event'],
  tagged: true,
  problems: [],
  tableActions: ['GetItem'],
} as const satisfies Operation;
