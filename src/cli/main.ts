#!/usr/bin/env node
import { CommanderError } from "commander";
import { printError } from "./output.js";
import { createProgram, repeatListFlags } from "./program.js";

// As in `assay run … | head -1`: the reader has all that it wants.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  const program = createProgram();
  await program.parseAsync(repeatListFlags(program, process.argv.slice(2)), { from: "user" });
} catch (error) {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else printError(error);
}
