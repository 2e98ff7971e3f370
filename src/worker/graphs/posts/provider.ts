// Declares what the X, Discord and GitHub post readers implement, and gives them shared HTTP and error helpers.

import type { ZodType } from "zod";
import { AssayError, tryUtf8 } from "../../../common/index.js";
import { isRetryableStatus, leased } from "../../../net/index.js";
import type { Worker } from "../../runtime/worker.js";

export type PostKind = "twitter" | "discord" | "github";

export interface Post {
  kind: PostKind;
  id: string;
  /** Set only for Discord. */
  channel?: string;
}

/** A GET of JSON from the provider. Resolves to undefined where the provider says that there is no such thing. */
export type Get = <T>(url: string, shape: ZodType<T>) => Promise<T | undefined>;

export interface Provider {
  /** For error messages: what the provider calls a post, and an example of a post's URL. */
  noun: string;
  example: string;
  /** Whether posts can be read without the operator's token. */
  isOpen?: boolean;
  headers(token: string | undefined): Record<string, string>;
  parse(url: URL | null, text: string): Omit<Post, "kind"> | undefined;
  /** The author as the provider names it, and the author's own words. Undefined if there is no such post. */
  read(post: Post, get: Get): Promise<{ author: string; text: string } | undefined>;
}

type Reason = "bad_signature" | "no_challenge" | "stale_challenge" | "no_post" | "wrong_author" | "not_own_words";

export function rejected(reason: Reason, message: string): AssayError {
  return new AssayError("proof_rejected", message, { details: { reason } });
}

/** A token that names its own scheme is sent as it is. */
export function authorization(scheme: string, token: string | undefined): Record<string, string> {
  return token ? { authorization: token.includes(" ") ? token : `${scheme} ${token}` } : {};
}

export function unreadable(url: string, cause: string, retryable: boolean): AssayError {
  const { host } = new URL(url);
  const advice = `The challenge is still good.${retryable ? " Try again later." : ""}`;
  return new AssayError("provider_failed", `${host} failed: ${cause}. ${advice}`, { retryable, details: { host } });
}

export function getter(
  { network, limits, memory }: Pick<Worker, "limits" | "memory" | "network">,
  headers: Record<string, string>,
): Get {
  return async (url, shape) => {
    const lease = memory.lease("posts");
    const reply = await leased(network.send, lease)(
      { method: "GET", url, headers: Object.entries(headers), body: new Uint8Array() },
      {
        timeoutMs: limits.httpMs,
        maxReplyBytes: limits.replyBytes,
        maxHeaders: limits.httpHeaders,
        deadline: Date.now() + limits.httpMs,
      },
    ).finally(lease.release);
    if (!reply.ok) throw unreadable(url, reply.message, reply.retryable);
    const { status } = reply;
    if (status === 404) return undefined;
    // Looks for a rate limit in the headers, because GitHub answers 403 for a rate limit as well as for a bad token.
    const limited = reply.headers.some(
      ([name, value]) => name === "retry-after" || (name === "x-ratelimit-remaining" && value === "0"),
    );
    if (status !== 200) {
      const hint = status < 404 && status > 400 && !limited ? "; check the worker's token" : "";
      throw unreadable(url, `status ${status}${hint}`, limited || isRetryableStatus(status));
    }
    try {
      return shape.parse(JSON.parse(tryUtf8(reply.body) ?? ""));
    } catch {
      throw unreadable(url, "its reply is malformed", true);
    }
  };
}
