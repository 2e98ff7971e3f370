// Defines the `Http.Get…` and `Http.Post…` precompiles, which fetch JSON and return one value or the whole reply.

import type { HttpRequest } from "../net/index.js";
import { define, type Precompile } from "./define.js";
import type { Host } from "./host.js";
import { asBool, asInt64, asString, type Reader, readAt } from "./pointer.js";
import { fetchJson, refuseBadText } from "./provider-policy.js";

type Headers = HttpRequest["headers"];

const HEADERS = "(string,string)[]";

function get(url: string, headers: Headers): HttpRequest {
  return { method: "GET", url, headers, body: new Uint8Array() };
}

function post(url: string, body: Uint8Array, headers: Headers): HttpRequest {
  const typed = headers.some(([name]) => name.toLowerCase() === "content-type");
  return { method: "POST", url, headers: typed ? headers : [...headers, ["Content-Type", "application/json"]], body };
}

async function valueFrom(request: HttpRequest, pointer: string, reader: Reader<unknown>, host: Host): Promise<unknown> {
  return readAt((await fetchJson(request, host)).root, pointer, reader, host);
}

async function wholeReply(request: HttpRequest, host: Host): Promise<string> {
  return host.documents.compact(await fetchJson(request, host));
}

function getAndPost(offset: number, suffix: string, output: string, reader: Reader<unknown>): Precompile[] {
  return [
    define<[string, string, Headers]>({
      address: 1000 + offset,
      name: `Http.Get${suffix}`,
      input: `string,string,${HEADERS}`,
      output,
      onBadText: refuseBadText,
      run: ([url, pointer, headers], host) => valueFrom(get(url, headers), pointer, reader, host),
    }),
    define<[string, string, Uint8Array, Headers]>({
      address: 1003 + offset,
      name: `Http.Post${suffix}`,
      input: `string,string,bytes,${HEADERS}`,
      output,
      onBadText: refuseBadText,
      run: ([url, pointer, body, headers], host) => valueFrom(post(url, body, headers), pointer, reader, host),
    }),
  ];
}

export const httpPrecompiles = [
  ...getAndPost(0, "I64", "int64", asInt64),
  ...getAndPost(1, "Bool", "bool", asBool),
  ...getAndPost(2, "String", "string", asString),
  define<[string, Headers]>({
    address: 1006,
    name: "Http.Get",
    input: `string,${HEADERS}`,
    output: "string",
    onBadText: refuseBadText,
    run: ([url, headers], host) => wholeReply(get(url, headers), host),
  }),
  define<[string, Uint8Array, Headers]>({
    address: 1007,
    name: "Http.Post",
    input: `string,bytes,${HEADERS}`,
    output: "string",
    onBadText: refuseBadText,
    run: ([url, body, headers], host) => wholeReply(post(url, body, headers), host),
  }),
];
