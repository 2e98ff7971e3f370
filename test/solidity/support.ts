// A folder of sources, and the smallest assertion, for tests of loading.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "assay-solidity-"));
afterAll(() => rmSync(folder, { recursive: true }));

export function write(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const HEAD = 'pragma solidity ^0.8.8;\nimport "./DynamicAssertion.sol";\n';
export const contract = (name, members = "", body = "") => `contract ${name} is DynamicAssertion {
  ${members}
  function execute(Identity[] memory, string[] memory, bytes memory params) public override
    returns (string memory, string memory, string[] memory, string memory, bool) {
    ${body}
  }
}\n`;

export const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
export const invalid = (message) => ({ code: "invalid_input", message: expect.stringMatching(message) });
