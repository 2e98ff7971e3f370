// Checks that a post on X, Discord or GitHub was written by a given account, and returns its text.
// Only ids are taken from the post's URL. The request goes to the provider's own API, which says who wrote the post.

import { AssayError, quoted } from "../../../common/index.js";
import type { Identity, IdentityKind } from "../../../identity/index.js";
import type { Worker } from "../../runtime/worker.js";
import { discord } from "./discord.js";
import { github } from "./github.js";
import { getter, type Post, type PostKind, type Provider, rejected } from "./provider.js";
import { twitter } from "./twitter.js";

export type { Post, PostKind };

const providers: Record<PostKind, Provider> = { twitter, discord, github };

function postKind(kind: IdentityKind): PostKind {
  if (kind === "twitter" || kind === "discord" || kind === "github") return kind;
  throw new AssayError("invalid_input", `There is no way to prove an account of kind ${kind} by a post.`);
}

/** Throws if this worker cannot read such posts, so that nobody is asked to post a challenge in vain. */
export function checkProvable({ providerTokens }: Pick<Worker, "providerTokens">, kind: IdentityKind): void {
  const known = postKind(kind);
  if (providerTokens[known] || providers[known].isOpen) return;
  throw new AssayError(
    "unavailable",
    `This worker cannot read a ${providers[known].noun}: its operator has not set ASSAY_${known.toUpperCase()}_TOKEN.`,
  );
}

/** Takes a URL as people paste it, with or without its scheme and with any query; or a tweet's id. */
export function parsePost(identityKind: IdentityKind, pasted: string): Post {
  const kind = postKind(identityKind);
  const { parse, noun, example } = providers[kind];
  const text = pasted.trim().replace(/^<(.*)>$/, "$1");
  const post = parse(URL.parse(/^https?:\/\//i.test(text) ? text : `https://${text}`), text);
  if (!post)
    throw new AssayError("invalid_input", `${quoted(pasted)} is not the URL of a ${noun}, such as ${example}.`);
  return { kind, ...post };
}

/** The post's text, if `identity` wrote it itself. */
export async function readOwnPost(
  worker: Pick<Worker, "limits" | "memory" | "network" | "providerTokens">,
  identity: Identity,
  post: Post,
): Promise<string> {
  checkProvable(worker, post.kind);
  const { headers, read, noun } = providers[post.kind];
  const found = await read(post, getter(worker, headers(worker.providerTokens[post.kind])));
  if (!found) throw rejected("no_post", `There is no such ${noun}, or it is not public.`);
  if (`did:litentry:${post.kind}:${found.author.toLowerCase()}` === identity.did) return found.text;
  throw rejected("wrong_author", `The ${noun} is by ${quoted(found.author)}, not by ${identity.did}.`);
}
