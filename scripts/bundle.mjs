// Bundles the two programs whose start people wait for. Loading them file by file took longer than their work.
import { build } from "vite";

const programs = {
  // As CommonJS, which loads Node's own modules only as far as they are used.
  thread: { entry: "dist/engine/thread/main.js", format: "cjs", extension: "cjs", inside: true },
  // With the libraries that `assay run` and `assay verify` load. The others stay in node_modules.
  bin: {
    entry: "dist/cli/main.js",
    format: "es",
    extension: "js",
    inside: [
      /^@noble\/(hashes|ed25519)/,
      /^ajv/,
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

for (const [name, { entry, format, extension, inside }] of Object.entries(programs))
  await build({
    configFile: false,
    logLevel: "error",
    publicDir: false,
    ssr: { noExternal: inside },
    build: {
      ssr: entry,
      // As deep as src/common/package.ts expects to be.
      outDir: `dist/${name}`,
      target: "node20",
      license: { fileName: "LICENSES.md" },
      rollupOptions: { output: { format, entryFileNames: `main.${extension}`, chunkFileNames: `[name].${extension}` } },
    },
  });
