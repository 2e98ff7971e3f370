// Checks that a credential shows 100 points: node verify.mjs <worker's URL> <assertion's id> <file>
import { readFileSync } from "node:fs";
import { validateVc } from "assay-vc/verify";

const [worker, assertion, file] = process.argv.slice(2);
const { isValid, credential, stages } = await validateVc(readFileSync(file, "utf8"), {
  trust: [worker],
  require: { assertion, where: ["$points >= 100"] },
});
console.log(isValid ? `Admit ${credential.subject}` : stages.find(({ result }) => result === "failed").message);
process.exitCode = isValid ? 0 : 1;
