import type { Operation } from '../api/operation.ts';
import { marketplaceMembers, PROBLEMS, problemBody, problemHeaders } from '../api/problems.ts';
import { describeFaults, type Problem } from '../domain/basics/problem.ts';
import type { HttpRequest } from './gateway-event.ts';
import { entityTag, isUnchanged } from './preconditions.ts';

export interface HttpResponse {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

/** A handler's answer: a resource, a page that is JSON text already, or nothing. */
export type Reply<Body = unknown> = { body: Body } | { json: string } | undefined;

function contentType({ mediaTypes = [] }: Operation, accept = ''): string {
  const wanted = accept
    .toLowerCase()
    .split(',')
    .filter((range) => !/;\s*q=0(\.0*)?\s*(;|$)/.test(range))
    .map((range) => range.split(';')[0]?.trim());
  return mediaTypes.map((type) => `${type}+json`).find((type) => wanted.includes(type)) ?? 'application/json';
}

/** `@` and `:` stay, since nothing on a request's way misreads them. */
export function pathSegment(account: string): string {
  return account.replace(/[^\w.:@-]/g, encodeURIComponent);
}

export function successResponse(
  operation: Operation,
  request: HttpRequest,
  account: string,
  reply: Reply,
): HttpResponse {
  if (!reply) return { statusCode: operation.status, headers: {}, body: '' };
  const body = 'json' in reply ? reply.json : JSON.stringify(reply.body);
  const headers: Record<string, string> = { 'Content-Type': contentType(operation, request.headers.get('accept')) };
  if (operation.tagged) {
    const ETag = entityTag(body);
    if (operation.isPolled && isUnchanged(request, ETag)) return { statusCode: 304, headers: { ETag }, body: '' };
    headers.ETag = ETag;
  }
  if (operation.status === 201 && 'body' in reply) {
    const { id } = reply.body as { id: string };
    headers.Location = `${request.baseUrl}${(operation.createsIn ?? operation.path).replace('{account_id}', pathSegment(account))}/${id}`;
  }
  return { statusCode: operation.status, headers, body };
}

export function problemResponse(
  error: Problem,
  correlationID: string,
  route?: { operation: Operation; request: HttpRequest },
): HttpResponse {
  const { problem, particulars } = error;
  const faults = particulars.invalidFields ?? particulars.invalidParams;
  const message = particulars.reason ?? (faults && describeFaults(faults));
  const { status, detail } = PROBLEMS[problem];
  const members = route?.operation.errorFormat?.membersOf(error, message ?? detail, route.request.pathParameters);
  return {
    statusCode: status,
    headers: { ...problemHeaders(problem), ...(members && { 'Content-Type': 'application/json' }) },
    body: JSON.stringify({
      ...problemBody(problem),
      correlationID,
      ...particulars,
      ...members,
      ...(route?.operation.marketplaceErrors && marketplaceMembers(problem, message)),
    }),
  };
}
