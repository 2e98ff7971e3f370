// Reads a gist and its owner, to prove who controls a GitHub account.
// https://docs.github.com/en/rest/gists/gists#get-a-gist

import { z } from "zod";
import { authorization, type Provider, rejected } from "./provider.js";

const gist = z.object({
  owner: z.object({ login: z.string() }).nullish(),
  description: z.string().nullish(),
  fork_of: z.unknown().optional(),
  files: z.record(z.string(), z.object({ content: z.string().nullish() }).nullable()),
});

export const github: Provider = {
  noun: "gist",
  example: "https://gist.github.com/name/0123abcd",
  isOpen: true,
  headers: (token) => ({ ...authorization("Bearer", token), accept: "application/vnd.github+json" }),

  parse(url) {
    if (!url || !/^gist\.github(usercontent)?\.com$/.test(url.hostname)) return undefined;
    const [first, second] = url.pathname.split("/").filter(Boolean);
    const id = /^([0-9a-f]{1,40})(\.git)?$/i.exec(second ?? first ?? "")?.[1];
    return id ? { id } : undefined;
  },

  async read({ id }, get) {
    const reply = await get(`https://api.github.com/gists/${id}`, gist);
    if (!reply) return undefined;
    if (reply.fork_of || !reply.owner)
      throw rejected("not_own_words", "A forked or anonymous gist proves nothing. Make your own.");
    return {
      author: reply.owner.login,
      text: [reply.description, ...Object.values(reply.files).map((file) => file?.content)].join("\n"),
    };
  },
};
