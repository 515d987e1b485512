import * as http from 'node:http';
import * as https from 'node:https';

const MAX_ANSWER_BYTES = 16 * 1024 * 1024;

export interface OutgoingRequest {
  method: string;
  url: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** For the whole exchange, so that an answer that trickles cannot outlast it. */
  timeoutMs: number;
  /** For callers that can safely repeat a request: a kept connection may have died while Lambda was frozen. */
  keepAlive?: boolean;
}

export interface IncomingAnswer {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
}

/** No whole answer came, so the request may or may not have taken effect. */
export class NoAnswer extends Error {
  override readonly name = 'NoAnswer';
  /** By this the AWS SDK knows a failure that is worth a retry. */
  readonly code = 'ECONNRESET';
}

// An idle connection is dropped before the other side is likely to do it.
const KEPT = { keepAlive: true, timeout: 15_000 };
const PLAIN = { request: http.request, agent: new http.Agent(KEPT) };
const SECURE = { request: https.request, agent: new https.Agent(KEPT) };

/** One exchange, with no redirects. Not `fetch`, whose first use adds tens of milliseconds to a cold start. */
export function exchange({
  method,
  url,
  headers,
  body,
  timeoutMs,
  keepAlive,
}: OutgoingRequest): Promise<IncomingAnswer> {
  const { request, agent } = url.startsWith('http:') ? PLAIN : SECURE;
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      clearTimeout(timer);
      outgoing.destroy();
      reject(new NoAnswer(`No answer from ${new URL(url).host}: ${error.message}`));
    };
    const outgoing = request(url, { method, headers, agent: keepAlive ? agent : false }, (incoming) => {
      const chunks: Buffer[] = [];
      let size = 0;
      incoming.on('error', fail);
      incoming.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > MAX_ANSWER_BYTES) fail(new Error('the answer is too large'));
        else chunks.push(chunk);
      });
      incoming.on('end', () => {
        clearTimeout(timer);
        resolve({ status: incoming.statusCode ?? 0, headers: incoming.headers, body: Buffer.concat(chunks) });
      });
    });
    const timer = setTimeout(() => fail(new Error(`timed out after ${Math.round(timeoutMs)} ms`)), timeoutMs);
    outgoing.on('error', fail).end(body);
  });
}

export function isSuccess({ status }: IncomingAnswer): boolean {
  return status >= 200 && status < 300;
}

/** How long an answer asks the caller to stay away. Zuora may say it in `ratelimit-reset`. */
export function retryAfterMs({ status, headers }: IncomingAnswer): number {
  const seconds = headers['retry-after'] ?? (status === 429 ? headers['ratelimit-reset'] : undefined);
  return (Number(seconds) || 0) * 1000;
}
