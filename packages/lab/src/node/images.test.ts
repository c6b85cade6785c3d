import fs, { existsSync, mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openLab } from "./index.js";

/** Makes the host's writes fail until the function that it returns is called. */
function failWrites(code) {
  const spy = vi.spyOn(fs, "writeSync").mockImplementation(() => {
    throw Object.assign(new Error(code), { code });
  });
  syncBuiltinESMExports();
  return () => {
    spy.mockRestore();
    syncBuiltinESMExports();
  };
}

const block = (fill) => new Uint8Array(512).fill(fill);

function newImage() {
  const folder = mkdtempSync(join(tmpdir(), "scil-lab-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "a.img");
}

async function open(image, keys = {}) {
  const lab = await openLab({ devices: [{ name: "a", type: "sas-disk", size: "1MiB", image, ...keys }] });
  onTestFinished(() => lab.close());
  return lab;
}

test.runIf(existsSync("/proc/locks"))("a writer has an image to itself, and readers share one", async () => {
  const image = newImage();
  const refusal = `${image}: the image is in use by another disk of this process (${process.pid})`;
  const writer = await open(image);
  await expect(open(image)).rejects.toThrow(refusal);
  await expect(open(image, { readOnly: true })).rejects.toThrow(refusal);
  await writer.close();
  const readers = [await open(image, { readOnly: true }), await open(image, { readOnly: true })];
  await expect(open(image)).rejects.toThrow(refusal);
  for (const reader of readers) await reader.close();
  await expect(open(image, { size: "2MiB" })).rejects.toThrow("never resized");
  expect([(await open(image)).device("a").present, statSync(image).size]).toEqual([true, 2 ** 20]);
});

test.each([
  ["sas-disk", "ENOSPC", { senseKey: 7, asc: 0x27, ascq: 7 }],
  ["sas-disk", "EIO", { senseKey: 3, asc: 0x0c }],
  ["sata-disk", "ENOSPC", { senseKey: 4 }],
  ["sata-disk", "EIO", { senseKey: 4 }],
])("a %s fails the cached write that meets %s, and closing loses no other", async (type, errorCode, sense) => {
  const image = newImage();
  const lab = await open(image, { type });
  await lab.device("a").write(0, block(1));
  const repair = failWrites(errorCode);
  const error = await lab
    .device("a")
    .write(1, block(2))
    .catch((error) => error);
  repair();
  expect(error).toMatchObject(sense);
  await lab.device("a").write(2, block(3));
  await lab.close();
  const bytes = readFileSync(image);
  expect([bytes[0], bytes[512], bytes[1024]]).toEqual([1, 0, 3]);
});

test("an image that another program has shortened gives a medium error", async () => {
  const image = newImage();
  const lab = await open(image);
  truncateSync(image, 512);
  await expect(lab.device("a").read(8, 1)).rejects.toMatchObject({ senseKey: 3, asc: 0x11 });
});

test("a clone's image is created at the dump's capacity, and one that exists keeps its own", async () => {
  const image = newImage();
  const clone = `${image}.json`;
  writeFileSync(clone, JSON.stringify({ scsi_product: "MADE UP", user_capacity: { blocks: 4096 } }));
  await (await open(image, { clone, size: undefined })).close();
  expect(statSync(image).size).toBe(4096 * 512);
  truncateSync(image, 100 * 512);
  expect((await open(image, { clone, size: undefined })).device("a").blocks).toBe(100);
});
