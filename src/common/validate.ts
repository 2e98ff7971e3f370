import type { ZodType } from "zod";
import { AssayError } from "./errors.js";

/** Checks outside data against its shape. The error names the first place that is wrong. */
export function validate<T>(shape: ZodType<T>, value: unknown, what: string): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const issue = result.error.issues[0];
  const place = issue?.path.length ? ` at ${issue.path.join(".")}` : "";
  throw new AssayError("invalid_input", `${what}${place}: ${issue?.message.slice(0, 300)}.`);
}
