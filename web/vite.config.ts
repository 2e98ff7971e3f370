import { defineConfig } from "vite";

export default defineConfig({
  // Relative, so that the page works under an organisation's path and behind a proxy's.
  base: "./",
  logLevel: "error",
  build: {
    outDir: "../dist/web",
    emptyOutDir: true,
    target: "es2023",
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
});
