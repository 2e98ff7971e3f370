import { expect, test, vi } from "vitest";
import { closed, failure, open, serve, serveRaw, text } from "./support.js";

test("calls share a connection, and close() ends it", async () => {
  const { url, call, close, sockets } = await serve();
  for (const method of ["GET", "POST", "GET"]) expect(await call(url, { method })).toMatchObject({ status: 200 });
  expect(sockets).toHaveLength(1);
  await close();
  await closed(sockets[0]);
  expect(await call(url)).toMatchObject({ ok: false, message: "the call was cancelled" });
});

test("calls run side by side, and each gets its own reply", async () => {
  const waiting = [];
  const { url, call } = await serve((request, response) => {
    if (waiting.push(() => response.end(request.url)) === 16) for (const answer of waiting.reverse()) answer();
  });
  const paths = Array.from({ length: 16 }, (_, index) => `/${index}`);
  expect((await Promise.all(paths.map((path) => call(url + path)))).map(text)).toEqual(paths);
});

test("an idle connection is given up, however long the server would keep it", async () => {
  const { url, call, server, sockets } = await serve();
  server.keepAliveTimeout = 600_000;
  await call(url);
  await closed(sockets[0]);
  expect(await call(url, { method: "POST" })).toMatchObject({ status: 200 });
});

test("a closed port is refused", async () => {
  const { host, call, server } = await serve();
  await new Promise((resolve) => server.close(resolve));
  for (const scheme of ["http", "https"]) {
    expect(await call(`${scheme}://me:pw@${host}/path?key`)).toEqual({
      ...failure("refused", true),
      message: "the connection was refused",
    });
  }
});

test.each(["SSH-2.0-server\r\n", "HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n"])(
  "the answer %j is a failure",
  async (answer) => {
    const { url, call } = await serveRaw((socket) => socket.write(answer));
    expect(await call(url, { method: "POST" })).toMatchObject(failure("broken", true));
  },
);

test("the timeout covers a slow drip", async () => {
  const { url, call } = await serve((_, response) => {
    const drip = setInterval(() => response.write("x"), 10);
    response.on("close", () => clearInterval(drip));
  });
  expect(await call(url, { timeoutMs: 200 })).toEqual({
    ...failure("timeout", true),
    message: "no complete reply arrived within 200 ms",
  });
});

test("the deadline ends a call, even during its look-up, and none starts after it", async () => {
  const resolve = vi.fn(() => new Promise(() => {}));
  const { call } = open({}, resolve);
  const late = { ...failure("timeout", true), message: "no complete reply arrived before the deadline" };
  expect(await call("http://api.test", { deadline: Date.now() })).toEqual(late);
  expect(await call("http://api.test", { signal: AbortSignal.abort() })).toMatchObject(failure("timeout", true));
  expect(resolve).not.toHaveBeenCalled();
  expect(await call("http://api.test", { deadline: Date.now() + 100 })).toEqual(late);
});

test.each([
  ["the TLS handshake", "https", ""],
  ["the headers", "http", ""],
  ["the body", "http", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n1"],
  ["a compressed body", "http", "HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n\x1f"],
])("a signal or close() frees a socket that waits for %s", async (_, scheme, sent) => {
  for (const bySignal of [true, false]) {
    const controller = new AbortController();
    const { host, call, close, sockets } = await serveRaw((socket) => {
      socket.write(sent);
      setTimeout(() => (bySignal ? controller.abort() : close()), 20);
    });
    const result = await call(`${scheme}://${host}`, { signal: controller.signal });
    expect(result).toMatchObject({ ok: false, message: "the call was cancelled" });
    await closed(sockets[0]);
    expect(sockets).toHaveLength(1);
  }
});
