import { createServer } from 'node:http';

/** A server on a free loopback port. `handle` gets the whole request, and may leave it unanswered. */
export async function serve(handle) {
  const server = createServer({ keepAliveTimeout: 120_000 }, async (incoming, response) => {
    const chunks = [];
    try {
      for await (const chunk of incoming) chunks.push(chunk);
    } catch {
      return;
    }
    const { method, url, headers } = incoming;
    const reply = (status, body, extra = {}) =>
      response.writeHead(status, { 'content-type': 'application/json', ...extra }).end(JSON.stringify(body));
    await handle({ method, url, headers, text: Buffer.concat(chunks).toString(), reply, response });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
