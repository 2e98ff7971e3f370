import { z } from "zod";

/** As the API takes it: in any case, with or without 0x. */
export const assertionId = z
  .string()
  .regex(/^(0x)?[0-9a-f]{40}$/i, "an assertion's id is 40 hex digits")
  .overwrite((id) => id.replace(/^0x/i, "").toLowerCase());
