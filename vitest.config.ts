import { defineConfig } from "vitest/config";

import { BaseSequencer } from "vitest/node";

/** Large files go first, as usual, but after the soak test: it is a small file, and the slowest. */
class SoakFirst extends BaseSequencer {
  override async sort(files) {
    const isSoak = ({ moduleId }) => Number(moduleId.includes("/soak/"));
    return (await super.sort(files)).toSorted((a, b) => isSoak(b) - isSoak(a));
  }
}

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "main", include: ["test/**/*.test.ts"], exclude: ["test/{install,web}/**"] } },
      { extends: true, test: { name: "browser", include: ["test/web/*.test.ts"] } },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
    // Generous, because compiling Solidity on a busy machine is slow. No test measures speed.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    sequence: { sequencer: SoakFirst },
  },
});
