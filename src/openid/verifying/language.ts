// What each query language, DCQL or Presentation Exchange, must be able to do.
import type { JsonObject } from "../../common/index.js";
import type { ParsedVc } from "../../vc/index.js";

/** A credential that has been verified, and is its presenter's own. `query` is the part of the query that it answers. */
export interface Shown {
  credential: ParsedVc;
  holder: string;
  query?: string;
}

export interface Language {
  /** Throws unless the query is well formed, and all that it demands can be enforced. */
  check(query: JsonObject): void;
  /** Throws unless the credentials meet the query, and each was asked for. It matches claims, and proves nothing. */
  match(query: JsonObject, shown: Shown[]): Shown[];
}
