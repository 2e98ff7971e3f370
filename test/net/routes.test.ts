import fc from "fast-check";
import { expect, test } from "vitest";
import { createNetwork } from "../../src/net/network.js";
import { applyRoutes, parseRoutes } from "../../src/net/routes.js";
import { failure, open, serve } from "./support.js";

const routes = parseRoutes([
  "https://a.test=http://to.test/all",
  "https://a.test/v1/=http://to.test/one/",
  "https://b.test/v1=http://to.test",
  "https://c.test/k=v=http://u:p@to.test/rpc?key=1&next=http://x.test",
]);
const routed = (url) => applyRoutes(routes, new URL(url))?.href;

test.each([
  ["https://a.test", "http://to.test/all"],
  ["https://A.test:443/x/?q=a%20b&r", "http://to.test/all/x/?q=a%20b&r"],
  ["https://a.test/v1", "http://to.test/one/"],
  ["https://a.test/v1/x", "http://to.test/one/x"],
  ["https://a.test/v10", "http://to.test/all/v10"],
  ["https://a.test/v1/../../%2e%2E/x", "http://to.test/all/x"],
  ["https://a.test/a%2Fb/..c", "http://to.test/all/a%2Fb/..c"],
  ["https://me:pw@a.test/x", "http://me:pw@to.test/all/x"],
  ["https://b.test/v1//evil.test/x", "http://to.test//evil.test/x"],
  ["https://me:pw@c.test/k=v?a=b", "http://u:p@to.test/rpc?key=1&next=http://x.test&a=b"],
  ["https://b.test/v10", undefined],
  ["https://b.test/v1/../x", undefined],
  ["https://a.test.evil.test", undefined],
  ["https://a.test@evil.test", undefined],
  ["https://a.test:8443", undefined],
  ["http://a.test", undefined],
])("%s goes to %s", (url, expected) => expect(routed(url)).toBe(expected));

test.each(["..%2fx", "%2e%2e%2Fx", "x%2f..%5c..", "..;/x"])("the path %s is refused", (path) => {
  expect(() => routed(`https://a.test/${path}`)).toThrow(/parent segment/);
});

test("no path leaves its target, even at a server that decodes before it resolves", () => {
  const piece = fc.constantFrom("/", "\\", ".", "..", "%2e", "%2f", "%5C", "x", "@");
  const stays = (pieces) => {
    let target = "";
    try {
      target = routed(`https://a.test/${pieces.join("")}`);
    } catch (error) {
      return error.cause === "invalid_request";
    }
    return /^http:\/\/to\.test\/all(\/|$)/.test(new URL(decodeURIComponent(target)).href);
  };
  fc.assert(fc.property(fc.array(piece), stays), { seed: 1, numRuns: 2000 });
});

test.each([
  [["https://a.test/KEY"], /two http or https URLs/],
  [["a.test=http://b.test/KEY"], /two http or https URLs/],
  [["https://a.test=ftp://b.test/KEY"], /two http or https URLs/],
  [["https://a.test?KEY=1=http://b.test"], /remove the query/],
  [["https://a.test=http://b.test#KEY"], /fragment/],
  [["https://a.test/v=http://b.test", "https://a.test/v/=http://c.test/KEY"], /number 2 has the same/],
])("the routes %j are refused at creation", (texts, message) => {
  const create = () => createNetwork({ routes: texts });
  expect(create).toThrow(message);
  expect(create).toThrow(
    expect.objectContaining({ code: "invalid_input", message: expect.not.stringContaining("KEY") }),
  );
});

test("a private target is reached through its route, and only so", async () => {
  const { url, host, requests } = await serve();
  const { call } = open({ routes: [`https://api.test/v1=http://me:pw@${host}/mock`] });
  expect(await call("https://api.test/v1/users?id=1")).toMatchObject({ status: 200 });
  expect(await call(`${url}/mock/users`)).toMatchObject(failure("blocked", false));
  expect(requests).toMatchObject([{ url: "/mock/users?id=1", headers: { host, authorization: "Basic bWU6cHc=" } }]);
});
