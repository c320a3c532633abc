import { defineConfig } from "vitest/config";

import { skippedReporter } from "./test/reporter.js";

export default defineConfig({
  test: {
    reporters: ["default", skippedReporter],
    include: ["**/*.test.{ts,tsx}"],
    setupFiles: ["test/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
