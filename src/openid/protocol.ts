// What the routes and both protocols share. It loads no library.
import { isObject } from "../common/index.js";

/** Under each organisation's URL. */
export const paths = {
  offers: "/openid/offers",
  token: "/openid/token",
  nonce: "/openid/nonce",
  credential: "/openid/credential",
  requests: "/openid/requests",
  responses: "/openid/responses",
} as const;

export const wellKnownNames = ["openid-credential-issuer", "oauth-authorization-server", "jwt-vc-issuer"] as const;

/** Of the keys that a credential can be bound to. */
export const HOLDER_ALGORITHMS: [string, ...string[]] = ["EdDSA", "ES256"];

/** A refusal as a wallet expects it: https://www.rfc-editor.org/rfc/rfc6749#section-5.2 */
export class ProtocolError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }

  toJSON(): object {
    const description = this.message.replaceAll('"', "'").replace(/\s+/g, " ");
    return { error: this.code, error_description: description.replace(/[^ -~]|\\/g, "?").slice(0, 500) };
  }
}

/** Ours, or one that an `@openid4vc` library threw. */
export function protocolErrorOf(thrown: unknown): ProtocolError | undefined {
  if (thrown instanceof ProtocolError) return thrown;
  if (!isObject(thrown) || !isObject(thrown.errorResponse)) return undefined;
  return new ProtocolError(String(thrown.errorResponse.error), String(thrown.errorResponse.error_description ?? ""));
}

/** OAuth forbids a parameter twice. */
export function readForm(body: string): Record<string, string> {
  const entries = [...new URLSearchParams(body)];
  const form = Object.fromEntries(entries);
  if (Object.keys(form).length < entries.length) throw new ProtocolError("invalid_request", "A parameter is repeated.");
  return form;
}
