import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { api } from "../../src/api/methods.js";
import { errorCodes } from "../../src/common/errors.js";
import { defaultLimits } from "../../src/common/limits.js";
import { projectRoot } from "../support/folders.js";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");
const prose = (page) => read(page).replace(/```.*?```|`[^`\n]*`/gs, "");
const pages = readdirSync(join(projectRoot, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

test("every error code and every limit is documented once, with its default", () => {
  const rows = [...read("docs/reference/errors-and-limits.md").matchAll(/^\| `(\w+)` +\| (.*?) \|/gm)];
  expect(rows.map(([, name]) => name).sort()).toEqual([...errorCodes, ...Object.keys(defaultLimits)].sort());
  expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value)]))).toMatchObject(defaultLimits);
});

test("code that a page takes from examples/ is as it stands there", () => {
  const quotes = pages.flatMap((page) => [...read(page).matchAll(/<!-- (examples\/\S+) -->\n```\w*\n(.*?)```/gs)]);
  const flat = (text) => text.replace(/\s+/g, " ").trim();
  expect(quotes.length).toBeGreaterThan(3);
  for (const [, file, code] of quotes) expect(flat(read(file)), file).toContain(flat(code));
});

test("every RPC method is documented", () => {
  for (const method of Object.keys(api)) expect(read("docs/reference/rpc.md")).toContain(`\`${method}\``);
});

test("the README lists every page, and every link leads somewhere", () => {
  for (const page of pages.filter((path) => !path.includes("/host/"))) expect(read("README.md")).toContain(`(${page})`);
  for (const page of ["README.md", ...pages]) {
    for (const [, target, anchor] of prose(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const path = target ? join(dirname(page), target) : page;
      expect(existsSync(join(projectRoot, path)), `${page} → ${target}`).toBe(true);
      if (!anchor) continue;
      const headings = read(path)
        .match(/(?<=^#+ ).*/gm)
        .map((text) =>
          text
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-"),
        );
      expect(headings, `${page} → ${target}`).toContain(anchor);
    }
  }
});
