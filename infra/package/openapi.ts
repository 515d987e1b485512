import * as z from 'zod/mini';
import { OPERATIONS } from '../../shared/api/functions.ts';
import type { Operation } from '../../shared/api/operation.ts';
import { takesPreconditions } from '../../shared/api/operation.ts';
import { PROBLEMS } from '../../shared/api/problems.ts';
import { access } from '../../shared/api/schemas/access.ts';
import { charge, chargeToInvoice } from '../../shared/api/schemas/charge.ts';
import { entitlement } from '../../shared/api/schemas/entitlement.ts';
import { evaluation, evaluationFailure } from '../../shared/api/schemas/evaluation.ts';
import { event } from '../../shared/api/schemas/event.ts';
import { grant } from '../../shared/api/schemas/grant.ts';
import { accountInvoice, invoice, invoiceLine } from '../../shared/api/schemas/invoice.ts';
import { license } from '../../shared/api/schemas/license.ts';
import { marketplaceRecord } from '../../shared/api/schemas/marketplace.ts';
import { accountPlan, listedPlan } from '../../shared/api/schemas/plan.ts';
import { subscription } from '../../shared/api/schemas/subscription.ts';
import type { ProblemName } from '../../shared/domain/basics/problem.ts';
import { SAMPLE_PATH_PARAMETERS, sampleOf } from './samples.ts';

const faults = z.optional(z.array(z.strictObject({ name: z.string(), reason: z.string() })));

const problem = z.strictObject({
  type: z.string(),
  title: z.string(),
  detail: z.string(),
  status: z.string(),
  invalidFields: faults,
  invalidParams: faults,
  ...z.partial(
    z.object({ correlationID: z.string(), reason: z.string(), limit: z.int(), used: z.int(), remaining: z.int() }),
  ).shape,
  paymentUrl: z.optional(z.string()),
  ...z.partial(z.object({ errorCode: z.string(), error: z.string(), message: z.string() })).shape,
});

const RESOURCES = {
  ListedPlan: listedPlan,
  Plan: accountPlan,
  Grant: grant,
  Invoice: invoice,
  InvoiceLine: invoiceLine,
  AccountInvoice: accountInvoice,
  Subscription: subscription,
  Entitlement: entitlement,
  Access: access,
  Evaluation: evaluation,
  EvaluationFailure: evaluationFailure,
  License: license,
  Event: event,
  Charge: charge,
  ChargeToInvoice: chargeToInvoice,
  MarketplaceRecord: marketplaceRecord,
  Problem: problem,
};

const refTo = (id: string): string => `#/components/schemas/${id}`;

/** Named schemas, as they are read (`input`) or written (`output`). */
class Components {
  private readonly registry = z.registry<{ id: string }>();
  private readonly io: 'input' | 'output';

  constructor(io: 'input' | 'output', named: Record<string, z.ZodMiniType> = {}) {
    this.io = io;
    for (const [id, schema] of Object.entries(named)) this.ref(schema, id);
  }

  ref(schema: z.ZodMiniType, idIfNew: string): object {
    if (!this.registry.has(schema)) this.registry.add(schema, { id: idIfNew });
    return { $ref: refTo(this.registry.get(schema)?.id ?? idIfNew) };
  }

  schemas(): Record<string, object> {
    const { schemas } = z.toJSONSchema(this.registry, { io: this.io, uri: refTo });
    return Object.fromEntries(Object.entries(schemas).map(([id, { $schema, $id, ...schema }]) => [id, schema]));
  }
}

function takesKey({ method, isPublic, isReadOnly }: Operation): boolean {
  return method === 'POST' && !isPublic && !isReadOnly;
}

/** An operation's own problems, and those that follow from its declaration. */
function problemsOf(operation: Operation): Set<ProblemName> {
  const { method, path, query, body, problems, marketplaceErrors, isPublic, isReadOnly } = operation;
  const rules: [applies: unknown, ...ProblemName[]][] = [
    [!isPublic, 'missingToken', 'invalidToken', 'forbidden'],
    [true, 'unsupportedQuery', 'internal', 'unavailable', ...problems],
    [path.includes('{account_id}'), 'collectionNotFound'],
    [path.endsWith('{id}') && method !== 'GET', 'resourceNotFound'],
    [query, 'invalidQuery'],
    [body, 'invalidJson', 'schemaViolation', 'bodyTooLarge'],
    [takesKey(operation), 'conflict'],
    [takesPreconditions(operation), 'preconditionFailed'],
    [(method !== 'GET' && !isReadOnly) || marketplaceErrors, 'invalidHeaders'],
  ];
  return new Set(rules.flatMap(([applies, ...names]) => (applies ? names : [])));
}

function problemResponses(operation: Operation, answers: Components): Record<string, object> {
  const { name, errorFormat } = operation;
  const ownFormat = errorFormat && {
    'application/json': { schema: answers.ref(errorFormat.schema, `${name}Error`) },
  };
  const kinds = [...problemsOf(operation)].map((name) => PROBLEMS[name]);
  return Object.fromEntries(
    kinds.map(({ status }) => {
      const same = kinds.filter((kind) => kind.status === status);
      const schema = {
        $ref: refTo('Problem'),
        type: 'object',
        properties: { type: { enum: same.map(({ type }) => type) } },
      };
      return [
        status,
        {
          description: [...new Set(same.map(({ title }) => title))].join('; '),
          // The gateway's own answers are plain problems on every route.
          content: { ...ownFormat, 'application/problem+json': { schema } },
        },
      ];
    }),
  );
}

function parametersOf(operation: Operation): object[] {
  const { path, query, marketplaceErrors, isPolled } = operation;
  const { properties = {}, required = [] } = query ? z.toJSONSchema(query, { io: 'input' }) : {};
  const header = (name: string, description: string): object => ({
    name,
    in: 'header',
    description,
    schema: { type: 'string' },
  });
  return [
    ...[...path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
      example: SAMPLE_PATH_PARAMETERS[name],
    })),
    ...Object.entries(properties).map(([name, property]) => {
      const { description, ...schema } = Object(property);
      return {
        name,
        in: 'query',
        description,
        required: required.includes(name),
        schema,
        example: sampleOf(operation).query?.[name],
      };
    }),
    ...(takesKey(operation)
      ? [header('Idempotency-Key', 'For 7 days, the same request gets the first success again.')]
      : []),
    ...(takesPreconditions(operation)
      ? [header('If-Match', 'Entity tags, or *.'), header('If-Unmodified-Since', 'An HTTP date.')]
      : []),
    ...(isPolled ? [header('If-None-Match', 'The ETag of the answer that the caller has.')] : []),
    ...(marketplaceErrors ? [header('X-Service-Request-Id', 'Logged and sent back.')] : []),
  ];
}

function describeOperation(operation: Operation, requests: Components, answers: Components): object {
  const { name, summary, entry, allow, body, status, response, mediaTypes = [], tagged, isPublic } = operation;
  const title = name.charAt(0).toUpperCase() + name.slice(1);
  const text = { schema: { type: 'string' } };
  const types = ['application/json', ...mediaTypes.map((type) => `${type}+json`)];
  const success = {
    description: 'Success',
    headers: tagged && { ETag: text, Location: status === 201 ? text : undefined },
    content:
      response &&
      Object.fromEntries(types.map((type) => [type, { schema: answers.ref(response, `${title}Response`) }])),
  };
  return {
    operationId: name,
    summary,
    description: isPublic ? 'Takes no bearer token.' : `For ${[...allow, 'the vendor (grantbook/admin)'].join(', ')}.`,
    security: isPublic ? [] : undefined,
    tags: [entry.split('/')[0]],
    parameters: parametersOf(operation),
    requestBody: body && {
      required: !operation.isBodyOptional,
      content: {
        'application/json': { schema: requests.ref(body, `${title}Request`), example: sampleOf(operation).body },
      },
    },
    responses: {
      [status]: success,
      ...(operation.isPolled && { 304: { description: 'Not modified', headers: { ETag: text } } }),
      ...problemResponses(operation, answers),
    },
  };
}

export function openApiDocument(): object {
  const [requests, answers] = [new Components('input'), new Components('output', RESOURCES)];
  const paths: Record<string, object> = {};
  for (const operation of OPERATIONS) {
    paths[operation.path] = {
      ...paths[operation.path],
      [operation.method.toLowerCase()]: describeOperation(operation, requests, answers),
    };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Grantbook', version: '1', description: 'Subscriptions, entitlements and usage billing.' },
    servers: [{ url: '/' }],
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      schemas: { ...answers.schemas(), ...requests.schemas() },
    },
  };
}
