import { randomUUID } from 'node:crypto';
import type { Operation } from '../../shared/api/operation.ts';
import { headerOf, LOOPBACK, type LocalRequest } from './server.ts';

export interface Match {
  operation: Operation;
  /** Still percent-encoded. */
  pathParameters: Record<string, string>;
}

type Pairs = Iterable<[string, string]>;

function lastValues(pairs: Pairs): Record<string, string> | null {
  const entries = [...pairs];
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}

function allValues(pairs: Pairs): Record<string, string[]> | null {
  const values = new Map<string, string[]>();
  for (const [name, value] of pairs) values.set(name, [...(values.get(name) ?? []), value]);
  return values.size > 0 ? Object.fromEntries(values) : null;
}

/** What a REST API sends a function. Like the gateway, this turns bytes that are not UTF-8 into U+FFFD. */
export function restEvent(request: LocalRequest, { operation, pathParameters }: Match, authorizer: object): object {
  const { method, path, headers, body } = request;
  const query = new URLSearchParams(request.queryString);
  return {
    resource: operation.path,
    path,
    httpMethod: method,
    headers: lastValues(headers),
    multiValueHeaders: allValues(headers),
    queryStringParameters: lastValues(query),
    multiValueQueryStringParameters: allValues(query),
    pathParameters: lastValues(Object.entries(pathParameters)),
    requestContext: {
      resourcePath: operation.path,
      httpMethod: method,
      path,
      stage: 'local',
      requestId: randomUUID(),
      domainName: headerOf(request, 'host') ?? LOOPBACK,
      authorizer,
    },
    body: body.length > 0 ? body.toString() : null,
    isBase64Encoded: false,
  };
}
