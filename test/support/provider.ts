import { once } from "node:events";
import { createServer } from "node:http";

/**
 * Starts a loopback server. `handle(request, response)` gets `{ method, url, headers, body }`. It returns a value
 * to send as JSON, or `reply(...)`, or nothing if it answers through `response` itself (or never does).
 */
export async function startProvider(handle) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray()).toString();
    const request = { method: incoming.method, url: incoming.url, headers: incoming.headers, body };
    requests.push(request);
    const answer = await handle(request, response);
    if (answer === undefined) return;
    const sent = answer instanceof Reply ? answer : reply(200, JSON.stringify(answer));
    response.writeHead(sent.status, sent.headers).end(sent.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${server.address().port}`;
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return { host, url: `http://${host}`, requests, server, close };
}

class Reply {}

/** A text or Buffer body is sent as it is, and anything else as JSON. */
export function reply(status, body = "", headers = {}) {
  const raw = typeof body === "string" || Buffer.isBuffer(body);
  return Object.assign(new Reply(), { status, headers, body: raw ? body : JSON.stringify(body) });
}
