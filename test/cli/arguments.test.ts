import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, test } from "vitest";
import { credentialsIn } from "../../src/cli/actions/revoke.js";
import { addLinking } from "../../src/cli/commands/link.js";
import { addRequestVc } from "../../src/cli/commands/request-vc.js";
import { checkWritable, writePrivateText } from "../../src/common/files.js";
import { createIssuer } from "../../src/issuing/keys.js";
import { standardFormats } from "../../src/vc/formats/standard.js";
import { newFile, newFolder } from "../support/folders.js";

const ME = `0x${"1a".repeat(20)}`;
const run = (add, ...args) => {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  add(program);
  return program.parseAsync([...args, "--url", "not a URL"], { from: "user" });
};

const idsOf = async (argument) => (await credentialsIn(argument)).map(({ id }) => id);

test("revoke takes an id, a pasted JWT, or a file with one credential a line", async () => {
  const issuer = createIssuer(Buffer.alloc(32), { name: "", endpoint: "" });
  const outcome = { type: "T", description: "", assertions: [], schemaUrl: "", value: true };
  const evidence = { assertionId: "00", codeHash: "0x00", transcriptDigest: "0x00" };
  const formats = ["jwt", "sd-jwt", "vc2"];
  const ids = formats.map(() => `urn:uuid:${crypto.randomUUID()}`);
  const credentials = formats.map((format, index) =>
    standardFormats[format](
      { id: ids[index], subject: `did:litentry:evm:${ME}`, outcome, evidence, validFrom: 0, validUntil: 1 },
      issuer,
    ),
  );
  for (const id of [ids[0], `0x${"ab".repeat(32)}`]) expect(await idsOf(id)).toEqual([id]);
  for (const index of [0, 1]) expect(await idsOf(credentials[index])).toEqual([ids[index]]);
  expect(await idsOf(newFile("all", `${credentials.join("\n")}\n`))).toEqual(ids);
  await expect(idsOf(join(newFolder(), "absent.json"))).rejects.toThrow("no such file");
});

test("an empty proof is an error", async () => {
  await expect(run(addLinking, "link", ME, "github:name", "--proof", "")).rejects.toThrow("--proof is empty");
});

test("a transcript's path is checked before the worker is asked", async () => {
  await expect(run(addRequestVc, "request-vc", ME, "-a", ME, "--transcript", newFolder())).rejects.toThrow(
    "Cannot write the transcript",
  );
});

test.skipIf(process.platform === "win32")("checking a path changes no file, and a private file has mode 0600", () => {
  const [fresh, old] = [join(newFolder(), "new"), newFile("old", "kept")];
  for (const path of [fresh, old]) checkWritable(path, "it");
  expect([existsSync(fresh), readFileSync(old, "utf8")]).toEqual([false, "kept"]);
  for (const path of [fresh, old]) {
    writePrivateText(path, "it", "text");
    expect([statSync(path).mode & 0o777, readFileSync(path, "utf8")]).toEqual([0o600, "text"]);
  }
});
