// Lists the credential formats, and sets credentials' lifetimes and the size of a status list.

export const formats = ["litentry", "vc2", "jwt", "sd-jwt"] as const;

/** The formats that Assay issues. */
export type Format = (typeof formats)[number];

/** How long a credential in a standard format is valid, unless its deployment says otherwise. */
export const DEFAULT_LIFETIME_SECONDS = 90 * 86_400;
export const MAX_LIFETIME_SECONDS = 100 * 365 * 86_400;

/** How many credentials one status list holds: twice the minimum of the Bitstring Status List standard. */
export const STATUS_LIST_SIZE = 2 ** 18;
