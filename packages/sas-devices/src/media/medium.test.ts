import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "@scil/sci-base";
import { afterAll, describe, expect, it } from "vitest";
import { RamMedium } from "../index.js";
import { openImage } from "../node/index.js";
import { pattern } from "../testing/hosts.js";

const folder = mkdtempSync(join(tmpdir(), "scil-media-"));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ["RAM", (size) => new RamMedium(size)],
  ["an image", (size) => openImage(join(folder, "random.img"), size)],
])("%s agrees with a plain array over random writes, discards and reads", (_, open) => {
  const model = new Uint8Array(2 ** 19);
  const source = pattern(model.length);
  const medium = open(model.length);
  const random = new Random(5);
  for (let round = 0; round < 1000; round++) {
    const offset = random.chance(0.3) ? random.below(8) * 2 ** 16 : random.below(model.length);
    const length = random.below(Math.min(model.length - offset, random.pick([5000, 300_000])) + 1);
    const action = random.below(3);
    if (action === 0) {
      const data = random.chance(0.2) ? new Uint8Array(length) : source.subarray(0, length);
      expect(medium.write(offset, data)).toBeUndefined();
      model.set(data, offset);
    } else if (action === 1) {
      expect(medium.discard(offset, length)).toBeUndefined();
      model.fill(0, offset, offset + length);
    } else {
      const data = new Uint8Array(length).fill(0xee);
      medium.read(offset, data);
      expect(Buffer.compare(data, model.subarray(offset, offset + length))).toBe(0);
    }
  }
  expect(medium.close()).toBeUndefined();
});

it("RAM is spent only on data, and a discard gives it back", () => {
  const medium = new RamMedium(20e12);
  medium.write(0, new Uint8Array(2 ** 20));
  expect(medium.allocatedBytes).toBe(0);
  medium.write(10e12, pattern(512));
  expect(medium.allocatedBytes).toBe(2 ** 16);
  medium.discard(0, 20e12);
  expect(medium.allocatedBytes).toBe(0);
});

it("RAM finds and discards data that lies far apart, in whatever order it was written", () => {
  const medium = new RamMedium(20e12);
  const [near, edge, far] = [2 ** 26 - 2 ** 16, 2 ** 26, 2 ** 44];
  for (const offset of [far, edge, near]) medium.write(offset, pattern(512));
  expect([0, near + 9, edge + 2 ** 16, far + 2 ** 16].map((at) => medium.nextData(at))).toEqual([
    near,
    near + 9,
    far,
    20e12,
  ]);
  medium.discard(edge, 2 ** 27);
  expect([0, edge].map((at) => medium.nextData(at))).toEqual([near, far]);
  expect(medium.allocatedBytes).toBe(2 * 2 ** 16);
});

describe("an image", () => {
  it("is created sparse, and keeps its data and size over a large discard and a reopening", () => {
    const path = join(folder, "sparse.img");
    const first = openImage(path, 2 ** 27);
    for (const offset of [0, 2 ** 26]) first.write(offset, pattern(1024));
    expect(first.discard(512, 2 ** 26)).toBeUndefined();
    first.close();
    expect(statSync(path).blocks * 512).toBeLessThan(2 ** 20);
    const second = openImage(path);
    const data = new Uint8Array(1024);
    expect(second.sizeBytes).toBe(2 ** 27);
    second.read(0, data);
    expect(data).toEqual(pattern(1024).fill(0, 512));
    second.read(2 ** 26, data);
    expect(data).toEqual(pattern(1024).fill(0, 0, 512));
    second.close();
  });

  it("is never resized", () => {
    const path = join(folder, "kept.img");
    writeFileSync(path, "precious");
    expect(() => openImage(path, 4096)).toThrow(`${path}: the image has 8 bytes, not 4096`);
    expect(readFileSync(path, "utf8")).toBe("precious");
  });

  it("says why it cannot be opened", () => {
    expect(() => openImage(join(folder, "missing.img"))).toThrow("give a size to create it");
    expect(() => openImage(join(folder, "no/folder.img"), 512)).toThrow(
      "cannot create the image: no such file or directory",
    );
    expect(() => openImage(folder, 512)).toThrow("cannot open the image");
  });

  it("fails, and does not throw, once it is shortened or closed", () => {
    const path = join(folder, "short.img");
    const medium = openImage(path, 4096);
    truncateSync(path, 100);
    expect(medium.read(0, new Uint8Array(512)).message).toContain("shortened");
    medium.close();
    expect(medium.write(0, new Uint8Array(512)).message).toContain("closed");
  });
});

it("chunks keep apart across slabs of every size, and a reused one starts as zeroes", () => {
  const medium = new RamMedium(2 ** 40);
  const places = Array.from({ length: 2100 }, (_, index) => index * 65_536);
  const stamp = (index) => Uint8Array.of(1, index >> 8, index);
  const at = (offset) => {
    const bytes = new Uint8Array(3);
    medium.read(offset, bytes);
    return bytes;
  };
  for (const [index, place] of places.entries()) medium.write(place, stamp(index));
  expect(places.map(at)).toEqual(places.map((_, index) => stamp(index)));
  medium.discard(0, 65_536);
  medium.write(2 ** 39 + 8, stamp(1));
  expect(at(2 ** 39)).toEqual(new Uint8Array(3));
});
