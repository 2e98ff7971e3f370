// Reads a post on X (Twitter) and its author, to prove who controls an X account.
// https://docs.x.com/x-api/posts/get-post-by-id

import { z } from "zod";
import { authorization, type Provider, rejected, unreadable } from "./provider.js";

const API = "https://api.x.com/2";

const user = z.object({ id: z.string().regex(/^\d+$/), username: z.string() });
const tweet = z.object({
  data: z
    .object({
      text: z.string(),
      author_id: user.shape.id.optional(),
      // A long post's `text` is cut short, and the whole is here.
      note_tweet: z.object({ text: z.string() }).optional(),
      referenced_tweets: z.array(z.object({ type: z.string() })).default([]),
    })
    .optional(),
  includes: z.object({ users: z.array(user.partial()).optional() }).optional(),
  errors: z.array(z.object({ type: z.string().default("") })).default([]),
});

export const twitter: Provider = {
  noun: "tweet",
  example: "https://x.com/name/status/1234",
  headers: (token) => authorization("Bearer", token),

  parse(url, text) {
    const fromUrl =
      url &&
      /^((www|mobile|m)\.)?(x|twitter)\.com$/.test(url.hostname) &&
      /\/status(?:es)?\/(\d{1,20})(\/|$)/.exec(url.pathname);
    const id = /^\d{1,20}$/.test(text) ? text : (fromUrl || [])[1];
    return id ? { id } : undefined;
  },

  async read({ id }, get) {
    const reply = await get(
      `${API}/tweets/${id}?expansions=author_id&tweet.fields=author_id,note_tweet,referenced_tweets`,
      tweet,
    );
    if (!reply?.data) {
      // A deleted or protected post is a 200 with errors.
      if (!reply || reply.errors.some(({ type }) => /resource-not-found|not-authorized-for-resource/.test(type)))
        return undefined;
      throw unreadable(API, "its reply holds no post", true);
    }
    const { text, note_tweet, referenced_tweets } = reply.data;
    if (text.startsWith("RT @") || referenced_tweets.some(({ type }) => type !== "replied_to")) {
      throw rejected("not_own_words", "A retweet or a quotation proves nothing. Post the challenge yourself.");
    }
    const users = reply.includes?.users ?? [];
    // The request expands only the author, so a single included user is the author. Among several, none is assumed.
    const authorId = reply.data.author_id ?? (users.length === 1 ? users[0]?.id : undefined);
    const included = users.find((each) => (authorId ? each.id === authorId : users.length === 1))?.username;
    if (!included && !authorId) throw unreadable(API, "its reply names no author", true);
    const author = included ?? (await get(`${API}/users/${authorId}`, z.object({ data: user })))?.data.username;
    return author === undefined ? undefined : { author, text: note_tweet?.text ?? text };
  },
};
