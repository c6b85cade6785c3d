import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

// Tests import the packages' source, so that a failure points at the line to edit.
const alias = [
  { find: /^@scil\/linux$/, replacement: `${packages}/../apps/linux/src/index.ts` },
  { find: /^@scil\/lab$/, replacement: `${packages}/lab/src/node/index.ts` },
  { find: /^@scil\/([\w-]+)\/([\w-]+)$/, replacement: `${packages}/$1/src/$2/index.ts` },
  { find: /^@scil\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
];

export default defineConfig({
  test: {
    projects: [
      {
        resolve: { alias },
        test: {
          name: "unit",
          include: ["{packages,apps}/*/src/**/*.test.ts", "scripts/*.test.mjs"],
          testTimeout: 60_000,
          isolate: false,
        },
      },
      {
        resolve: { alias },
        test: {
          name: "interop",
          globalSetup: "interop/support/build-guest.ts",
          include: ["interop/**/*.test.ts"],
          // Much of their time is spent waiting for a guest or a timeout.
          maxWorkers: 2,
          sequence: { groupOrder: 1 },
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
      {
        test: {
          name: "packages",
          include: ["packaging/*.test.mjs"],
          maxWorkers: 2,
          sequence: { groupOrder: 2 },
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
