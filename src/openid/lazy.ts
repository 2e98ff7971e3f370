// Loads the DCQL or Presentation Exchange code when a raw query first needs it, since each brings a large library.

import type { Language } from "./verifying/language.js";

export function loadLanguage(name: "dcql" | "pex"): Promise<Language> {
  return name === "dcql" ? import("./verifying/dcql.js") : import("./verifying/pex.js");
}
