// Bundles the programs and the package's entry points. Loaded file by file, through the rooms' doors, they start slowly.
import { build } from "vite";

const programs = {
  // As CommonJS, which loads Node's own modules only as far as they are used.
  thread: { entries: { main: "dist/engine/thread/main.js" }, format: "cjs", extension: "cjs", inside: true },
  // In one build, so that they share their classes.
  lib: {
    entries: {
      index: "dist/index.js",
      client: "dist/client/index.js",
      verify: "dist/verifier/node.js",
      "verify-browser": "dist/verifier/browser.js",
      hardhat: "dist/hardhat/index.js",
    },
    format: "es",
    extension: "js",
    inside: [],
  },
  // With the libraries that `assay run` and `assay verify` load. The others stay in node_modules.
  bin: {
    entries: { main: "dist/cli/main.js" },
    format: "es",
    extension: "js",
    inside: [
      /^@noble\/(hashes|ed25519)/,
      /^ajv/,
      /^(ox|abitype)\b/,
      "canonicalize",
      "@scure/base",
      "commander",
      "ipaddr.js",
      "lru-cache",
      "p-limit",
      "yocto-queue",
      "fast-deep-equal",
      "fast-uri",
      "json-schema-traverse",
    ],
  },
};

for (const [name, { entries, format, extension, inside }] of Object.entries(programs))
  await build({
    configFile: false,
    logLevel: "error",
    publicDir: false,
    ssr: { noExternal: inside },
    build: {
      ssr: true,
      // As deep as src/common/package.ts expects to be.
      outDir: `dist/${name}`,
      target: "node20",
      license: name !== "lib" && { fileName: "LICENSES.md" },
      rollupOptions: {
        input: entries,
        output: { format, entryFileNames: `[name].${extension}`, chunkFileNames: `[name].${extension}` },
      },
    },
  });
