// Bundles the engine thread. Loading ethereumjs file by file takes a third of a second, and every thread must do it.
import { build } from "vite";

await build({
  configFile: false,
  logLevel: "error",
  publicDir: false,
  ssr: { noExternal: true },
  build: {
    ssr: "dist/engine/thread/main.js",
    outDir: "dist/thread",
    target: "node20",
    license: { fileName: "LICENSES.md" },
    // As CommonJS, Node's own modules load only as far as they are used.
    rollupOptions: { output: { format: "cjs", entryFileNames: "main.cjs", chunkFileNames: "[name].cjs" } },
  },
});
