import type * as z from 'zod/mini';
import type { Problem, ProblemName } from '../domain/basics/problem.ts';

export const SCOPES = ['grantbook/admin', 'grantbook/usage', 'grantbook/marketplace'] as const;
export type Scope = (typeof SCOPES)[number];

/** Who may call an operation besides the vendor (`grantbook/admin`), who may call them all. */
export type Audience = 'any caller' | 'reader' | 'manager' | Exclude<Scope, 'grantbook/admin'>;

/** IAM's names without `dynamodb:`. A transaction needs the action of each item in it. */
export type TableAction =
  'GetItem' | 'BatchGetItem' | 'Query' | 'Scan' | 'PutItem' | 'UpdateItem' | 'DeleteItem' | 'ConditionCheckItem';

/** One Lambda function. */
export interface FunctionDeclaration {
  /** In camel case. Names the bundle, the construct and the OpenAPI operation. */
  readonly name: string;
  /** The source file under `functions/`, without its extension. */
  readonly entry: string;
  readonly tableActions: readonly TableAction[];
  /** Whether it queries the table's index too. */
  readonly usesIndex?: boolean;
  /** IAM's names without `aws-marketplace:`. Granted only where a product is configured. */
  readonly marketplaceActions?: readonly string[];
  /** Which of Stripe's secrets it reads: the API key, or the webhook's. Granted only where Stripe is configured. */
  readonly stripeSecrets?: readonly ('key' | 'webhook')[];
  readonly timeoutSeconds?: number;
}

/** Another protocol's errors: its members are added to the problem's, and the whole is plain JSON. */
export interface ErrorFormat {
  readonly schema: z.ZodMiniType;
  membersOf(problem: Problem, message: string, pathParameters: Readonly<Record<string, string | undefined>>): object;
}

/** One route. The gateways, IAM, validation, OpenAPI and the client all derive from these. */
export interface Operation extends FunctionDeclaration {
  readonly summary: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly allow: readonly Audience[];
  /** It has no authorizer and takes no bearer token. Its handler must find out for itself who calls. */
  readonly isPublic?: boolean;
  /** The account whose route it is, where the body names it and not the path. It is given the checked `body`. */
  accountIn?(body: unknown): string;
  /** A POST that changes nothing, and so ignores an `Idempotency-Key`. */
  readonly isReadOnly?: boolean;
  /** Every parameter is text; `filter` alone may repeat, and arrives as a list. */
  readonly query?: z.ZodMiniObject;
  readonly body?: z.ZodMiniType;
  /** No body counts as `{}`. */
  readonly isBodyOptional?: boolean;
  readonly status: 200 | 201 | 204;
  readonly response?: z.ZodMiniType;
  /** Of a 201: the path of the collection that the new resource is in, where that is not this route's. */
  readonly createsIn?: string;
  /** Media types that `Accept` may ask for in place of `application/json`, without `+json`. */
  readonly mediaTypes?: readonly string[];
  /** The answer is one resource, and carries an `ETag`. */
  readonly tagged?: boolean;
  /** With `tagged`: the answer is 304 if `If-None-Match` names its tag. */
  readonly isPolled?: boolean;
  /** It heeds `If-Match` though it has an answer. Every operation without one does. */
  readonly isConditional?: boolean;
  readonly errorFormat?: ErrorFormat;
  /** Errors also carry the marketplace API's `errorCode`, `error` and `message`. */
  readonly marketplaceErrors?: boolean;
  /** Its problems beyond those that follow from the rest of the declaration. */
  readonly problems: readonly ProblemName[];
}

/** API Gateway gives up after 29 seconds. */
export const DEFAULT_TIMEOUT_SECONDS = 28;

export const WORKER_TIMEOUT_SECONDS = 90;

/** What it takes to save a subscription or a licence together with its entitlements, events and jobs. */
export const SOURCE_WRITE_ACTIONS = [
  'GetItem',
  'BatchGetItem',
  'Query',
  'PutItem',
  'UpdateItem',
  'DeleteItem',
] as const;

/** The same, and what it takes to issue the invoices that wait, as a void or a refund does first. */
export const BILLING_ACTIONS = [...SOURCE_WRITE_ACTIONS, 'ConditionCheckItem'] as const;

export function takesPreconditions({ status, isConditional = false }: Operation): boolean {
  return status === 204 || isConditional;
}
