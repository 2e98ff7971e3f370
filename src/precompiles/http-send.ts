// Defines the precompiles that send a batch of HTTP requests, and `Http.refuse`, which reports a failed provider.

import { type HttpRequest, type HttpResult, isRetryableStatus } from "../net/index.js";
import { define } from "./define.js";
import { holdJson, providerFailure, watchBody } from "./provider-policy.js";

type Request = [method: string, url: string, headers: HttpRequest["headers"], body: Uint8Array];

const REQUESTS = "(string,string,(string,string)[],bytes)[]";

function requestOf([method, url, headers, body]: Request): HttpRequest {
  return { method: method.toUpperCase(), url, headers, body };
}

function responseOf(result: HttpResult): unknown[] {
  return result.ok
    ? [true, result.status, result.headers, "", isRetryableStatus(result.status), result.body]
    : [false, 0, [], `${result.cause}: ${result.message}`, result.retryable, new Uint8Array()];
}

export const httpSendPrecompiles = [
  define<[Request[]]>({
    address: 1200,
    name: "Http.sendAll",
    input: REQUESTS,
    output: "(bool,uint16,(string,string)[],string,bool,bytes)[]",
    async run([encoded], host) {
      const requests = encoded.map(requestOf);
      const results = await host.services.http(requests);
      for (const [index, request] of requests.entries()) watchBody(request, results[index] as HttpResult, host);
      return results.map(responseOf);
    },
  }),
  define<[Request[]]>({
    address: 1201,
    name: "Http.sendAllForJson",
    input: REQUESTS,
    output: "uint256[]",
    async run([encoded], host) {
      const requests = encoded.map(requestOf);
      const results = await host.services.http(requests);
      return requests.map((request, index) => holdJson(request, results[index] as HttpResult, host));
    },
  }),
  define<[string, string, boolean]>({
    address: 1202,
    name: "Http.refuse",
    input: "string,string,bool",
    output: "bool",
    run([url, cause, retryable]) {
      throw providerFailure(url, cause, retryable);
    },
  }),
];
