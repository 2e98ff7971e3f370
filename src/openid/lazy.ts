// Each query language brings a large library, so it is loaded when a raw query first needs it.
import type { Language } from "./verifying/language.js";

export function loadLanguage(name: "dcql" | "pex"): Promise<Language> {
  return name === "dcql" ? import("./verifying/dcql.js") : import("./verifying/pex.js");
}
