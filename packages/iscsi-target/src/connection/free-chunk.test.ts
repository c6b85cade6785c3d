import { expect, test } from "vitest";
import { freeChunk } from "./free-chunk.js";

test("a large chunk is freed, and one that shares its memory is left alone", () => {
  const [whole, shared] = [new Uint8Array(65_536), new Uint8Array(65_536)];
  freeChunk(whole);
  freeChunk(shared.subarray(1));
  expect([whole.length, shared.length]).toEqual([0, 65_536]);
});
