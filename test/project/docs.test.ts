import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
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
const allPages = ["README.md", ...pages];

/** A page's links and pictures that stay within the project, with their paths from its root. */
function linksOf(page) {
  const targets = Array.from(prose(page).matchAll(/(?:\]\(|<img src=")([^)"]+)/g), ([, target]) => target);
  return targets
    .filter((target) => !/^https?:/.test(target))
    .map((target) => {
      const [file, anchor] = target.split("#");
      return { name: `${page} → ${target}`, path: file ? posix.join(posix.dirname(page), file) : page, anchor };
    });
}

/** As GitHub makes them. A comment in a block of code is no heading. */
const anchorsOf = (page) =>
  Array.from(
    read(page)
      .replace(/```.*?```/gs, "")
      .matchAll(/^#+ (.*)/gm),
    ([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
  );

test("every error code and every limit is documented once, with its default", () => {
  const rows = [...read("docs/reference/errors-and-limits.md").matchAll(/^\| `(\w+)` +\| (.*?) \|/gm)];
  expect(rows.map(([, name]) => name).sort()).toEqual([...errorCodes, ...Object.keys(defaultLimits)].sort());
  expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value)]))).toMatchObject(defaultLimits);
});

test("code that a page takes from examples/ or src/ is as it stands there", () => {
  const quotes = allPages.flatMap((page) => [
    ...read(page).matchAll(/<!-- ((?:examples|src)\/\S+) -->\n```\w*\n(.*?)```/gs),
  ]);
  const flat = (text) => text.replace(/\s+/g, " ").trim();
  expect(quotes.length).toBeGreaterThan(3);
  for (const [, file, code] of quotes) expect(flat(read(file)), file).toContain(flat(code));
});

test("the architecture page names every room, and only files that exist", () => {
  const page = read("docs/architecture.md");
  const rooms = readdirSync(join(projectRoot, "src")).filter((name) => !name.includes("."));
  expect(rooms.filter((room) => !page.includes(`\`${room}/\``))).toEqual([]);
  const files = Array.from(page.matchAll(/`([\w-]+\/[\w/.-]+\.tsx?)`/g), ([, file]) => file);
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((file) => !["", "src"].some((root) => existsSync(join(projectRoot, root, file))))).toEqual([]);
});

test("every RPC method is documented", () => {
  for (const method of Object.keys(api)) expect(read("docs/reference/rpc.md")).toContain(`\`${method}\``);
});

test("the manual's index lists every page", () => {
  const listed = ["docs/README.md", ...linksOf("docs/README.md").map(({ path }) => path)];
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});

test("every link and anchor leads somewhere", () => {
  const leads = ({ path, anchor }) =>
    existsSync(join(projectRoot, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));
  const links = allPages.flatMap(linksOf);
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter((link) => !leads(link)).map(({ name }) => name)).toEqual([]);
});

test("the manual is packed, and so is every file that it links to", () => {
  // npm packs these three whatever `files` says.
  const packed = ["README.md", "LICENSE", "package.json", ...JSON.parse(read("package.json")).files];
  const isPacked = (path) => packed.some((entry) => path === entry || path.startsWith(`${entry}/`));
  const linked = allPages.flatMap(linksOf).map(({ path }) => path);
  expect([...allPages, ...linked].filter((path) => !isPacked(path))).toEqual([]);
});
