// Reads a Discord message and its author, to prove who controls a Discord account.
// https://discord.com/developers/docs/resources/message#get-channel-message

import { z } from "zod";
import { authorization, type Provider, rejected } from "./provider.js";

const message = z.object({
  content: z.string(),
  webhook_id: z.string().nullish(),
  author: z.object({ username: z.string(), discriminator: z.string().default("0") }),
});

export const discord: Provider = {
  noun: "Discord message",
  example: "https://discord.com/channels/1/2/3",
  // Discord turns away a client whose User-Agent is not of this form.
  headers: (token) => ({ ...authorization("Bot", token), "user-agent": "DiscordBot (assay-vc, 1)" }),

  parse(url) {
    if (!url || !/^((www|ptb|canary)\.)?discord(app)?\.com$/.test(url.hostname)) return undefined;
    const [, channel, id] = /^\/channels\/(?:\d+|@me)\/(\d{1,20})\/(\d{1,20})\/?$/.exec(url.pathname) ?? [];
    return id ? { channel, id } : undefined;
  },

  async read({ channel, id }, get) {
    const reply = await get(`https://discord.com/api/v10/channels/${channel}/messages/${id}`, message);
    if (!reply) return undefined;
    if (reply.webhook_id)
      throw rejected("not_own_words", "A webhook can take any name, so its message proves nothing.");
    if (reply.content === "") {
      throw rejected(
        "not_own_words",
        "The message has no text. It is a forward, or the worker's bot lacks the message content intent.",
      );
    }
    const { username, discriminator } = reply.author;
    // Quoted lines are someone else's words.
    const text = reply.content.replace(/^ *>>> .*/ms, "").replace(/^ *> .*$/gm, "");
    return { author: /^0+$/.test(discriminator) ? username : `${username}#${discriminator}`, text };
  },
};
