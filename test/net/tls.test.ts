import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:https";
import tls from "node:tls";
import { expect, onTestFinished, test, vi } from "vitest";
import { failure, open, serve, text } from "./support.js";

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

/** A version 1 certificate (RFC 5280, section 4.1) with an Ed25519 key. */
function selfSigned(commonName) {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const sequence = (...parts) => der(0x30, ...parts);
  const algorithm = sequence(der(6, [43, 101, 112]));
  const name = sequence(der(0x31, sequence(der(6, [85, 4, 3]), der(12, commonName))));
  const validity = sequence(der(23, "200101000000Z"), der(24, "99991231235959Z"));
  const spki = publicKey.export({ type: "spki", format: "der" });
  const signed = sequence(der(2, [1]), algorithm, name, validity, name, spki);
  const certificate = sequence(signed, algorithm, der(3, [0], sign(null, signed, privateKey)));
  return { cert: String(new X509Certificate(certificate)), key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}

async function serveTls() {
  const identity = selfSigned("api.test");
  const server = createServer(identity, (request, response) => response.end(request.socket.servername));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address();
  return { port, cert: identity.cert, ...open({ allowHosts: [`127.0.0.1:${port}`] }) };
}

test("an untrusted certificate is a TLS failure", async () => {
  const { port, call } = await serveTls();
  expect(await call(`https://api.test:${port}`)).toEqual({
    ...failure("tls", false),
    message: "the TLS handshake failed (DEPTH_ZERO_SELF_SIGNED_CERT)",
  });
});

test("a trusted certificate is accepted for its own name only", async () => {
  const { port, cert, call } = await serveTls();
  const connect = tls.connect;
  const trusting = vi.spyOn(tls, "connect").mockImplementation((options) => connect({ ...options, ca: cert }));
  onTestFinished(() => trusting.mockRestore());
  expect(text(await call(`https://api.test:${port}`))).toBe("api.test");
  expect(await call(`https://other.test:${port}`)).toMatchObject({
    ...failure("tls", false),
    message: expect.stringContaining("ERR_TLS_CERT_ALTNAME_INVALID"),
  });
});

test("plain HTTP behind an https URL is a TLS failure", async () => {
  const { host, call } = await serve();
  expect(await call(`https://${host}`)).toMatchObject(failure("tls", false));
});
