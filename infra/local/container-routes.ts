import { exchange } from '../../shared/runtime/http-client.ts';
import type { LocalIssuer } from './issuer.ts';
import { headerOf, type Responder } from './server.ts';

/** What a container calls the machine it runs on. Nobody can register the name. */
export const CONTAINER_HOST = 'host.docker.internal';

export const CONTAINER_PATHS = { database: '/_local/dynamodb', issuer: '/_local/issuer' };

/** The database and the issuer have ports that change. These routes give `sam local` a fixed way to both. */
export function containerRoutes(issuer: LocalIssuer, endpoint: string): [route: string, Responder][] {
  const publish: Responder = (request) =>
    issuer.publish(
      request.path,
      `${headerOf(request, 'x-forwarded-proto')}://${headerOf(request, 'host')}${CONTAINER_PATHS.issuer}`,
    );
  const forward: Responder = async ({ headers, body }) => {
    const answer = await exchange({
      method: 'POST',
      url: endpoint,
      headers: Object.fromEntries(headers),
      body,
      timeoutMs: 30_000,
    });
    return {
      statusCode: answer.status,
      headers: { 'Content-Type': 'application/x-amz-json-1.0' },
      body: answer.body.toString(),
    };
  };
  return [
    [`POST ${CONTAINER_PATHS.database}`, forward],
    [`GET ${CONTAINER_PATHS.issuer}/.well-known/openid-configuration`, publish],
    [`GET ${CONTAINER_PATHS.issuer}/keys`, publish],
  ];
}
