// Defines `Miss`, the error that a precompile throws for a failure that the contract may handle.

/** The contract sees a `Miss` as `(false, zero)`. Any other error ends the run. */
export class Miss extends Error {}
