import fc from "fast-check";
import { expect, test } from "vitest";
import { utf8 } from "../../src/common/bytes.js";
import { defaultLimits } from "../../src/common/limits.js";
import { Documents, parseDocument } from "../../src/precompiles/documents.js";
import { walk } from "../../src/precompiles/pointer.js";

const seeded = { seed: 6901, numRuns: 300 };
const parse = (text) => parseDocument(utf8(text), defaultLimits);
const find = (text, pointer) => {
  const { value, missing } = walk(parse(text).root, pointer);
  return missing === undefined ? String(value) : undefined;
};

test("the examples of RFC 6901, section 5", () => {
  const document = String.raw`{"foo":["bar","baz"],"":0,"a/b":1,"c%d":2,"e^f":3,"g|h":4,"i\\j":5,"k\"l":6," ":7,"m~n":8}`;
  const pointers = ["/", "/a~1b", "/c%d", "/e^f", "/g|h", "/i\\j", '/k"l', "/ ", "/m~0n"];
  expect(pointers.map((pointer) => find(document, pointer)).join("")).toBe("012345678");
  expect(find(document, "/foo/0")).toBe("bar");
});

test.each([
  "/a/length",
  "/a/map",
  "/a/-",
  "/a/01",
  "/a/2",
  "/a/",
  "/constructor",
  "/__proto__",
  "/n/value",
  "/s/0",
  "/s/length",
  "/z/x",
])("%s finds nothing", (pointer) => expect(find('{"a":[1,2],"n":5,"s":"text","z":null}', pointer)).toBeUndefined());

test("a document's own keys are found, whatever they are called", () => {
  expect(find('{"__proto__":{"constructor":1}}', "/__proto__/constructor")).toBe("1");
  expect(find('{"n":{"isLosslessNumber":true,"value":"7"}}', "/n/value")).toBe("7");
  expect(find('{"~1":1,"/":2}', "/~01")).toBe("1");
  expect(find("12", "")).toBe("12");
  expect(find("12", "/a")).toBeUndefined();
});

test.each(["a", "/~2", "/~", "#/a"])("%s is not a pointer", (pointer) => {
  expect(() => find("{}", pointer)).toThrow("is not a JSON pointer");
});

test("any path of any keys leads to its leaf, and no step leads past it", () => {
  const step = fc.oneof(fc.nat(3), fc.string(), fc.constantFrom("~", "/", "~0", "~1", "__proto__", "length", "-"));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 6 }), fc.bigInt(), (path, leaf) => {
      const text = path.reduceRight(
        (inner, key) =>
          typeof key === "number" ? `[${"null,".repeat(key)}${inner}]` : `{${JSON.stringify(key)}:${inner}}`,
        String(leaf),
      );
      const pointer = path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
      return find(text, pointer) === String(leaf) && find(text, `${pointer}/value`) === undefined;
    }),
    seeded,
  );
});

test("compacting removes the white space between values, and nothing else", () => {
  fc.assert(
    fc.property(
      fc.jsonValue(),
      (value) => new Documents(defaultLimits).compact(parse(JSON.stringify(value, null, 2))) === JSON.stringify(value),
    ),
    seeded,
  );
});

test("a document is parsed once, and again when a byte of it changes", () => {
  const documents = new Documents(defaultLimits);
  const bytes = utf8('{"a":"x"}');
  expect(documents.read(bytes)).toBe(documents.read(bytes.slice()));
  bytes[6] = 0x79;
  expect(documents.read(bytes)).toEqual({ a: "y" });
});
