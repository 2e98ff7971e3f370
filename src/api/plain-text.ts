import { z } from "zod";

/** For text that reaches the store unsealed: PostgreSQL cannot hold a NUL. The space around it is dropped. */
export const plainText = z
  .string()
  .trim()
  .refine((text) => !/\p{Cc}/u.test(text), "control characters are not allowed");
