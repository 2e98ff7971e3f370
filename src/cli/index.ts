// Exports the `assay` program, so that the Hardhat tasks can run its commands.

export { createProgram } from "./program.js";
