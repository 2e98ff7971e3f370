// Declares `assay init`.

import type { Command } from "commander";
import { examples } from "../options.js";
import { actions } from "./lazy.js";

export function addInit(program: Command): void {
  program
    .command("init")
    .summary("start a Hardhat project with a tested assertion")
    .description("Writes a small Hardhat project: a contract, its schema, tests and a README.")
    .argument("<dir>", "a folder that is new or empty")
    .addHelpText("after", examples("assay init club && cd club && npm install && npx hardhat test"))
    .action(actions.init);
}
