// Defines the zod schema for an assertion's id in API requests.

import { z } from "zod";

/** Accepts 40 hex digits in any letter case, with or without 0x, and gives them in lower case without 0x. */
export const assertionId = z
  .string()
  .regex(/^(0x)?[0-9a-f]{40}$/i, "an assertion's id is 40 hex digits")
  .overwrite((id) => id.replace(/^0x/i, "").toLowerCase());
