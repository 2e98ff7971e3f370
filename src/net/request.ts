// Validates an outbound request's method, URL and headers, and adds the default headers.

import { quoted } from "../common/index.js";
import { CallFailure } from "./failure.js";
import type { HttpRequest } from "./http.js";

type Header = HttpRequest["headers"][number];

// RFC 9110, section 5.6.2.
const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;

const RESERVED_HEADERS = new Set([
  "host",
  "transfer-encoding",
  "connection",
  "upgrade",
  "te",
  "trailer",
  "expect",
  "keep-alive",
]);

const DEFAULT_HEADERS: Header[] = [
  ["User-Agent", "assay-vc"],
  ["Accept", "application/json, */*"],
  ["Accept-Encoding", "gzip, deflate, br"],
];

const NEWLINE_HINT = "(does a secret end in a newline?)";

function invalid(message: string): CallFailure {
  return new CallFailure("invalid_request", message);
}

export function isHttpUrl(url: URL | null): url is URL {
  return url?.protocol === "http:" || url?.protocol === "https:";
}

export function parseUrl(text: string): URL {
  // URL parsing silently drops tabs and line breaks, so the request would go to a URL that the contract did not name.
  if (/[\t\r\n]/.test(text)) throw invalid(`the URL holds a line break or a tab ${NEWLINE_HINT}`);
  const url = URL.parse(text);
  if (!isHttpUrl(url)) throw invalid("the URL is not a valid http or https URL");
  return url;
}

export function checkMethod(method: string): void {
  if (!TOKEN.test(method)) throw invalid("the method is not a valid HTTP method");
  if (method.toUpperCase() === "CONNECT") throw invalid("the method CONNECT is not allowed");
}

/** Headers to leave out, not refuse: contracts often set them by habit, and they do not change what is asked. */
function isDropped([name, value]: Header): boolean {
  return /^content-length$/i.test(name) || (/^connection$/i.test(name) && /^(close|keep-alive)$/i.test(value.trim()));
}

function checkHeader(header: Header, index: number): void {
  const [name, value] = header;
  // A bad name is not quoted: it may be a whole "Name: secret" line.
  if (!TOKEN.test(name)) throw invalid(`the name of header ${index + 1} is empty or holds an invalid character`);
  if (/[\r\n]/.test(value)) throw invalid(`the header ${quoted(name)} holds a line break ${NEWLINE_HINT}`);
  if (/[^\t -~]/.test(value)) throw invalid(`the header ${quoted(name)} holds a character that is not printable ASCII`);
  if (RESERVED_HEADERS.has(name.toLowerCase()) && !isDropped(header)) {
    throw invalid(`a contract may not set the header ${quoted(name)}`);
  }
}

function basicAuthorization({ username, password }: URL): Header[] {
  if (!username && !password) return [];
  // Byte by byte, since decodeURIComponent throws on a lone % and on bytes that are not UTF-8.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return [["Authorization", `Basic ${btoa(bytes)}`]];
}

/** The headers to send to `url`: the contract's, checked, and then each default that it did not give. */
export function headersFor(url: URL, given: Header[], maxHeaders: number): Header[] {
  if (given.length > maxHeaders) {
    throw invalid(`the request has ${given.length} headers, and at most ${maxHeaders} are allowed`);
  }
  given.forEach(checkHeader);
  const names = new Set(given.map(([name]) => name.toLowerCase()));
  const defaults = [...DEFAULT_HEADERS, ...basicAuthorization(url)].filter(([name]) => !names.has(name.toLowerCase()));
  return [...given.filter((header) => !isDropped(header)), ...defaults];
}
