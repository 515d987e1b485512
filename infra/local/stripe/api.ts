// What every call goes through: the key, the version, faults, idempotency and expansion.
import { isDeepStrictEqual } from 'node:util';
import { DAY } from '../../../shared/domain/basics/time.ts';
import type { HttpResponse } from '../../../shared/http/response.ts';
import { STRIPE_API_VERSION } from '../../../shared/integrations/stripe/client.ts';
import { headerOf, jsonResponse, type LocalRequest, NO_ANSWER } from '../server.ts';
import { ApiError, type ErrorDetails } from './api-error.ts';
import { CREDIT_NOTE_ROUTES } from './credit-notes.ts';
import { CUSTOMER_ROUTES } from './customers.ts';
import { DRAFT_ROUTES } from './drafts.ts';
import { INVOICE_ROUTES } from './invoices.ts';
import { decodeForm, type Form, id, listOf, optionals, parseParams, type Route } from './params.ts';
import { REFUND_ROUTES } from './refunds.ts';
import { SESSION_ROUTES } from './sessions.ts';
import { newId, type Store } from './store.ts';
import { viewOf } from './views.ts';

const ROUTES = [
  ...CUSTOMER_ROUTES,
  ...SESSION_ROUTES,
  ...DRAFT_ROUTES,
  ...INVOICE_ROUTES,
  ...CREDIT_NOTE_ROUTES,
  ...REFUND_ROUTES,
];
const LONGEST_KEY = 255;
const expansion = optionals({ expand: listOf(id) });

export interface Call {
  /** As the SDK has it, such as `invoices.finalizeInvoice`. */
  name: string;
  method: string;
  path: string;
  /** The one in the path, or else empty. */
  id: string;
  params: Form;
  idempotencyKey?: string;
}

/**
 * - A status, alone or with an error's members, is the answer, and nothing is done.
 * - `lose`: it is done, and the connection is dropped. The SDK then sends it once more.
 * - `replay-500`: it is done, but answered with a 500, which its key replays.
 * - `hang`, `apply-and-hang`: it is never answered.
 * - `rewrite`: it is done, and answered with these members changed.
 */
export type Fault =
  | number
  | ({ status: number } & ErrorDetails)
  | 'lose'
  | 'replay-500'
  | 'hang'
  | 'apply-and-hang'
  | { rewrite: object };

/** Is asked about every call that has the right key, a replayed one too. The call waits for it. */
export type FaultHook = (call: Call) => Fault | undefined | Promise<Fault | undefined>;

const never = (): Promise<never> => new Promise(() => {});

function errorResponse(error: unknown): HttpResponse {
  if (error instanceof ApiError) return jsonResponse(error.body, error.status);
  throw error;
}

export class Api {
  fault?: FaultHook;
  readonly calls: Call[] = [];
  private readonly answers = new Map<string, { call: Call; response: HttpResponse; until: number }>();
  private readonly store: Store;
  private readonly secretKey: string;
  private readonly forgetsBy: () => number;

  constructor(store: Store, secretKey: string, forgetsBy: () => number) {
    this.forgetsBy = forgetsBy;
    this.store = store;
    this.secretKey = secretKey;
  }

  async respond(request: LocalRequest): Promise<HttpResponse> {
    const response = await this.answer(request).catch(errorResponse);
    if (response === NO_ANSWER) return response;
    return { ...response, headers: { ...response.headers, 'Request-Id': newId('req') } };
  }

  private async answer(request: LocalRequest): Promise<HttpResponse> {
    const { method, path } = request;
    if (headerOf(request, 'authorization') !== `Bearer ${this.secretKey}`) throw new ApiError(401, 'Invalid API key');
    if ((headerOf(request, 'stripe-version') ?? STRIPE_API_VERSION) !== STRIPE_API_VERSION)
      throw new ApiError(400, `The stand-in has only version ${STRIPE_API_VERSION}`);
    const route = ROUTES.find((route) => route.method === method && route.pattern.test(path));
    if (!route) throw new ApiError(404, `The stand-in has no ${method} ${path}`);
    const call: Call = {
      name: route.name,
      method,
      path,
      id: route.pattern.exec(path)?.[1] ?? '',
      params: decodeForm(method === 'POST' ? request.body.toString() : request.queryString),
      idempotencyKey: method === 'POST' ? headerOf(request, 'idempotency-key') : undefined,
    };
    this.calls.push(call);
    return this.withFault(route, call, await this.fault?.(call));
  }

  private withFault(route: Route, call: Call, fault?: Fault): HttpResponse | Promise<never> {
    if (fault === 'hang') return never();
    if (typeof fault === 'number') throw new ApiError(fault, 'A fault of the stand-in');
    if (typeof fault === 'object' && 'status' in fault) {
      const { status, ...details } = fault;
      throw new ApiError(status, 'A fault of the stand-in', details);
    }
    const response = this.replay(call) ?? this.run(route, call, fault === 'replay-500');
    if (fault === 'apply-and-hang') return never();
    if (fault === 'lose') return NO_ANSWER;
    if (typeof fault !== 'object') return response;
    return jsonResponse({ ...JSON.parse(response.body), ...fault.rewrite }, response.statusCode);
  }

  private replay({ idempotencyKey: key, path, params }: Call): HttpResponse | undefined {
    if (key && key.length > LONGEST_KEY) throw new ApiError(400, 'The idempotency key is too long');
    const first = key ? this.answers.get(key) : undefined;
    if (!first || first.until <= this.forgetsBy()) return undefined;
    if (first.call.path !== path || !isDeepStrictEqual(first.call.params, params))
      throw new ApiError(400, 'This key was first used with another request', { type: 'idempotency_error' });
    return { ...first.response, headers: { ...first.response.headers, 'Idempotent-Replayed': 'true' } };
  }

  private run(route: Route, call: Call, fails: boolean): HttpResponse {
    const { expand, ...form } = call.params;
    const paths = parseParams(expansion, { expand }).expand;
    const act = route.prepare(form);
    let response: HttpResponse;
    try {
      response = jsonResponse(viewOf(this.store, act(this.store, call.id), paths));
    } catch (error) {
      response = errorResponse(error);
    }
    if (fails) response = errorResponse(new ApiError(500, 'A fault of the stand-in'));
    if (call.idempotencyKey) this.answers.set(call.idempotencyKey, { call, response, until: this.store.now() + DAY });
    return response;
  }
}
