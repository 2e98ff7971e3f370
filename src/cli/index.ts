// The command line, for the Hardhat tasks that hand over to it.
export { createProgram } from "./program.js";
