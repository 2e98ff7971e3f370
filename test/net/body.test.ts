import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readBody } from "../../src/net/body.js";
import { reply } from "../support/provider.js";
import { closed, failure, serve, serveRaw, text } from "./support.js";

const document = JSON.stringify(Array.from({ length: 200 }, (_, index) => index ** 3));
const once = { method: "POST" };

describe.each([
  ["gzip", "gzip", gzipSync],
  ["zlib deflate", "deflate", deflateSync],
  ["raw deflate", "Deflate", deflateRawSync],
  ["brotli", "br", brotliCompressSync],
  ["two codings", "gzip, br", (data) => brotliCompressSync(gzipSync(data))],
])("%s", (_, coding, compress) => {
  const headers = { "content-encoding": coding };
  const packed = compress(document);
  const fetchBody = async (body, options = {}) => {
    const { url, call } = await serve(() => reply(200, body, headers));
    return call(url, { ...once, ...options });
  };
  async function* bytewise(bytes, error) {
    for (const byte of bytes) yield Uint8Array.of(byte);
    await sleep(5);
    if (error) throw error;
  }

  test("is decoded, whole or byte by byte", async () => {
    expect(text(await fetchBody(packed))).toBe(document);
    expect(text({ body: await readBody(bytewise(packed), headers, 1e6) })).toBe(document);
  });

  test("may fill the limit exactly, though it is larger compressed", async () => {
    const noise = randomBytes(100_000);
    expect(noise.equals((await fetchBody(compress(noise), { maxReplyBytes: 100_000 })).body)).toBe(true);
    expect(await fetchBody(compress(noise), { maxReplyBytes: 99_999 })).toMatchObject(failure("too_large", false));
  });

  test("is refused past the limit before the reply ends", async () => {
    const { url, call, sockets } = await serve((_, response) => {
      response.writeHead(200, headers).write(compress(Buffer.alloc(1 << 20)));
    });
    expect(await call(url, { maxReplyBytes: 10_000 })).toMatchObject(failure("too_large", false));
    await closed(sockets[0]);
  });

  test("fails if it is cut short, not compressed, or followed by more", async () => {
    const followed = Buffer.concat([packed, Buffer.from("\0more")]);
    for (const body of [packed.subarray(0, 1), packed.subarray(0, -1), packed.subarray(0, 99), document, followed]) {
      expect(await fetchBody(body)).toMatchObject(failure("broken", true));
    }
    await expect(readBody(bytewise(followed), headers, 1e6)).rejects.toThrow(/corrupt/);
  });

  test("fails if the connection breaks after the end mark", async () => {
    await expect(readBody(bytewise(packed, new Error("broke")), headers, 1e6)).rejects.toThrow("broke");
  });
});

test("an unknown encoding is a failure that is not retried", async () => {
  const { url, call, requests } = await serve(() => reply(200, "{}", { "content-encoding": "zstd" }));
  expect(await call(url)).toMatchObject(failure("broken", false));
  expect(requests).toHaveLength(1);
});

test("a plain body is limited while it streams, and at once by its Content-Length", async () => {
  const { url, call } = await serve((request, response) => {
    if (request.url === "/declared") response.writeHead(200, { "content-length": 101 }).flushHeaders();
    else if (request.url === "/streamed") response.write("x".repeat(101));
    else response.end("x".repeat(100));
  });
  const limit = { maxReplyBytes: 100 };
  expect((await call(url, limit)).body).toHaveLength(100);
  expect(await call(`${url}/declared`, limit)).toMatchObject(failure("too_large", false));
  expect(await call(`${url}/streamed`, limit)).toMatchObject(failure("too_large", false));
});

test.each([
  "Content-Length: 9\r\n\r\n123",
  "Connection: close\r\nContent-Length: 9\r\n\r\n123",
  "Transfer-Encoding: chunked\r\n\r\n3\r\n123\r\n",
  "Connection: close\r\nTransfer-Encoding: chunked\r\n\r\n3\r\n123\r\n",
  "Content-Le",
])("the truncated reply %j is a failure", async (rest) => {
  for (const ending of ["end", "resetAndDestroy"]) {
    const { url, call } = await serveRaw((socket) => {
      socket.write(`HTTP/1.1 200 OK\r\n${rest}`);
      setTimeout(() => socket[ending](), 20);
    });
    expect(await call(url, once)).toMatchObject(failure("broken", true));
  }
});

test("a body of undeclared length ends with a close, but not with a reset", async () => {
  const endings = ["end", "resetAndDestroy"];
  const { url, call } = await serveRaw((socket) => {
    socket.write("HTTP/1.0 200 OK\r\n\r\n123");
    // Two turns of the event loop, so that the client has read the bytes before the socket ends.
    setImmediate(() => setImmediate(() => socket[endings.shift()]()));
  });
  expect(text(await call(url, once))).toBe("123");
  expect(await call(url, once)).toMatchObject(failure("broken", true));
});

test.each([
  ["HEAD", 200, 1e9],
  ["GET", 204, 0],
  ["GET", 304, 1e9],
])("%s with status %i has no body", async (method, status, length) => {
  const { url, call } = await serve(() => reply(status, "", { "content-length": length, "content-encoding": "gzip" }));
  expect(await call(url, { method })).toMatchObject({ status, body: new Uint8Array() });
});

test("a body owns its whole buffer, and headers come in lower case, one pair a value", async () => {
  const { url, call } = await serve(() => reply(404, "abc", { "X-Tag": ["a", "b"] }));
  const { body, headers } = await call(url);
  expect([body.constructor, body.byteOffset, body.buffer.byteLength]).toEqual([Uint8Array, 0, 3]);
  expect(headers.filter(([name]) => name === "x-tag").map(([, value]) => value)).toEqual(["a", "b"]);
});

test("oversized headers are too large", async () => {
  const { url, call } = await serve(() => reply(200, "", { x: "x".repeat(100_000) }));
  expect(await call(url)).toMatchObject(failure("too_large", false));
});

// The socket then closes while the parser is paused, waiting for the decoder.
test.each([true, false])("a large reply survives an immediate close (length declared: %s)", async (declared) => {
  for (const size of [65_536, 70_000, 131_072, 200_000, 900_000]) {
    const noise = randomBytes(size);
    const packed = gzipSync(noise);
    const length = declared ? `Content-Length: ${packed.length}\r\n` : "";
    const head = `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Encoding: gzip\r\n${length}\r\n`;
    const { url, call } = await serveRaw((socket) => socket.end(Buffer.concat([Buffer.from(head), packed])));
    expect(noise.equals((await call(url, once)).body)).toBe(true);
  }
});
