import { expect, test } from "vitest";
import { storeSnapshot } from "./cache.js";

test("a snapshot that cannot be stored does not fail the start", async () => {
  await expect(storeSnapshot("/dev/null/snapshot", new ArrayBuffer(8))).resolves.toBeUndefined();
});
