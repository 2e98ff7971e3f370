// Defines the zod schema for text that is stored unencrypted or used in a database query.

import { z } from "zod";

/** Trims the text and refuses control characters, because PostgreSQL cannot store a NUL. */
export const plainText = z
  .string()
  .trim()
  .refine((text) => !/\p{Cc}/u.test(text), "control characters are not allowed");
