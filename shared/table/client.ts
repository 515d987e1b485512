import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { clientSettings } from '../runtime/aws.ts';
import { once, optionalVariable } from '../runtime/environment.ts';
import { exchange } from '../runtime/http-client.ts';

interface SignedRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

const CALL_TIMEOUT_MS = 5000;

/** The SDK's own handler does the same, but loads HTTP/2 and more to do it. */
const requestHandler = {
  async handle({ method, protocol, hostname, port, path, headers, body }: SignedRequest) {
    const url = `${protocol}//${hostname}${port ? `:${port}` : ''}${path}`;
    const answer = await exchange({ method, url, headers, body, timeoutMs: CALL_TIMEOUT_MS, keepAlive: true });
    return { response: { statusCode: answer.status, headers: answer.headers, body: answer.body } };
  },
};

export const documentClient: () => DynamoDBDocumentClient = once(() =>
  DynamoDBDocumentClient.from(
    new DynamoDBClient({
      ...clientSettings(),
      endpoint: optionalVariable('AWS_ENDPOINT_URL_DYNAMODB'),
      accountIdEndpointMode: 'disabled',
      requestHandler,
      // `Table` retries instead: it must know whether an earlier attempt may have been applied.
      maxAttempts: 1,
    }),
    { marshallOptions: { removeUndefinedValues: true } },
  ),
);
