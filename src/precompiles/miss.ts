// The kind of failure that a contract may handle.

/** A failure that the contract may handle: it sees `(false, zero)`. Any other error ends the run. */
export class Miss extends Error {}
