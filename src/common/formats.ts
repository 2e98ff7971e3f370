export const formats = ["litentry", "vc2", "jwt", "sd-jwt"] as const;

/** The formats that Assay issues. */
export type Format = (typeof formats)[number];

/** How long a credential in a standard format is valid, unless its deployment says otherwise. */
export const DEFAULT_LIFETIME_SECONDS = 90 * 86_400;
export const MAX_LIFETIME_SECONDS = 100 * 365 * 86_400;

/** The credentials in one status list: twice the least that the Bitstring Status List allows. */
export const STATUS_LIST_SIZE = 2 ** 18;
