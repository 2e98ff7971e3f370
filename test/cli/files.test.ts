import { expect, test } from "vitest";
import { parseSecrets } from "../../src/cli/secrets-file.js";
import { decodeText } from "../../src/common/text.js";

const TEXT = "é = 1\nb\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", Buffer.from(`\ufeff${TEXT}`)],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["UTF-16, as PowerShell writes it", utf16(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`)],
  ["UTF-16, big-endian", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16 with no mark", utf16(TEXT)],
])("text with %s reads the same", (_, bytes) => expect(decodeText(bytes, "It")).toBe(TEXT));

test("a legacy code page is not guessed at", () => {
  expect(() => decodeText(Buffer.from("a\né", "latin1"), "It")).toThrow("It is not UTF-8 or UTF-16 text (see line 2)");
});

test.each([
  ['["a, b", "", "#c"]', ["a, b", "", "#c"]],
  ["Bearer abc\n  two  \n\n", ["Bearer abc", "two"]],
  ["YWJjZA==\nYWJjZGU=", ["YWJjZA==", "YWJjZGU="]],
  ["YWJjZGU=\n", ["YWJjZGU="]],
  [
    '# keys\nexport A=1 # one\n\nB = "x \\"y\\" #z"\nC=\'$d\\n\'\nD=a#b\nE=',
    ["A=1", 'B=x "y" #z', "C=$d\\n", "D=a#b", "E="],
  ],
])("the secrets file %j", (text, secrets) => expect(parseSecrets(text, "f")).toEqual(secrets));

test.each([
  ["", "is empty"],
  ['{"A":"hunter2"}', "not an array of strings"],
  ['["hunter2",]', "not an array of strings"],
  ["hunter2\n\nb", "empty line 2"],
  ["#hunter2\nb", "# on line 1"],
  ['// exported\n["hunter2"]', "JSON or Markdown on line 2"],
  ['A="hunter2', "quote on line 1"],
])("the secrets file %j is refused, without showing a secret", (text, message) => {
  expect(() => parseSecrets(text, "f")).toThrow(message);
  expect(() => parseSecrets(text, "f")).not.toThrow("hunter2");
});
