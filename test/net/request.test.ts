import { expect, test } from "vitest";
import { failure, serve } from "./support.js";

test.each(["POST", "PUT", "PATCH", "DELETE", "PROPFIND"])("sends %s with its body", async (method) => {
  const { url, call, requests } = await serve();
  await call(`${url}/a b?q=é#fragment`, { method, body: "é" });
  expect(requests).toMatchObject([{ method, url: "/a%20b?q=%C3%A9", body: "é" }]);
});

test("adds default headers unless they are given", async () => {
  const { url, host, call, requests } = await serve();
  await call(url);
  await call(url, { headers: Object.entries({ "user-AGENT": "me", accept: "a/b", "accept-encoding": "identity" }) });
  const always = { host, connection: "keep-alive" };
  expect(requests.map(({ headers }) => headers)).toEqual([
    { ...always, "user-agent": "assay-vc", accept: "application/json, */*", "accept-encoding": "gzip, deflate, br" },
    { ...always, "user-agent": "me", accept: "a/b", "accept-encoding": "identity" },
  ]);
});

test("credentials in a URL become Basic authorization, unless that header is given", async () => {
  const { host, call, requests } = await serve();
  await call(`http://test:123£@${host}`);
  await call(`http://:100%@${host}`);
  await call(`http://a:b@${host}`, { headers: [["authorization", "Bearer x"]] });
  // The first is the example of RFC 7617, section 2.1.
  const expected = ["Basic dGVzdDoxMjPCow==", `Basic ${btoa(":100%")}`, "Bearer x"];
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(expected);
});

test("drops Content-Length and a harmless Connection", async () => {
  const { url, call, requests } = await serve();
  const headers = Object.entries({ "Content-Length": "1", Connection: "Close" });
  await call(url, { method: "POST", body: "abc", headers });
  expect(requests).toMatchObject([{ body: "abc", headers: { "content-length": "3", connection: "keep-alive" } }]);
});

const reserved = ["Host", "Transfer-Encoding", "Connection", "Upgrade", "te", "TRAILER", "Expect", "Keep-Alive"];

test.each([
  ...reserved.map((name) => [{ headers: [[name, "SECRET"]] }, `may not set the header "${name}"`]),
  [{ headers: [["X-Key", "SECRET\n"]] }, 'the header "X-Key" holds a line break (does a secret end in a newline?)'],
  [{ headers: [["X-Key", "SECRET\rX: y"]] }, "line break"],
  [{ headers: [["X-Key", "SECRET\0"]] }, "not printable ASCII"],
  [{ headers: [["X-Key", "SECRET\u010a"]] }, "not printable ASCII"],
  [{ headers: [["X-Key: SECRET", ""]] }, "the name of header 1"],
  [{ headers: [["X-Key\n", ""]] }, "the name of header 1"],
  [{ headers: [["", ""]] }, "the name of header 1"],
  [{ method: "connect" }, "CONNECT is not allowed"],
  [{ method: "GET /SECRET" }, "not a valid HTTP method"],
  [{ method: "" }, "not a valid HTTP method"],
])("refuses %j", async (request, message) => {
  const { url, call, sockets } = await serve();
  const result = await call(url, request);
  expect(result).toMatchObject({ ...failure("invalid_request", false), message: expect.stringContaining(message) });
  expect(result.message).not.toContain("SECRET");
  expect(sockets).toHaveLength(0);
});

test.each(["", "/SECRET", "ftp://HOST/SECRET", "ws://HOST/SECRET", "data:,SECRET", "http://HOST/?SECRET\n"])(
  "refuses the URL %j",
  async (url) => {
    const { host, call } = await serve();
    const result = await call(url.replace("HOST", host));
    expect(result).toMatchObject(failure("invalid_request", false));
    expect(result.message).not.toContain("SECRET");
  },
);

test("sends 256 headers and refuses 257", async () => {
  const { url, call, requests } = await serve();
  const headers = Array.from({ length: 257 }, (_, index) => [`x-${index}`, "v"]);
  expect(await call(url, { headers })).toMatchObject(failure("invalid_request", false));
  expect(await call(url, { headers: headers.slice(1) })).toMatchObject({ status: 200 });
  expect(requests).toMatchObject([{ headers: Object.fromEntries(headers.slice(1)) }]);
});
