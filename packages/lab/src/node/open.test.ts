import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openLab } from "./index.js";

function folderWith(...entries) {
  const folder = mkdtempSync(join(tmpdir(), "scil-lab-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "t.yaml");
  writeFileSync(file, `devices:\n${entries.map((entry) => `  - { type: sata-disk, ${entry} }\n`).join("")}`);
  return { folder, file };
}

test("an image is created beside the topology file, and gives its size and data to the next lab", async () => {
  const { folder, file } = folderWith("name: a, size: 1MiB, image: a.img");
  const data = new Uint8Array(512).fill(9);
  const first = await openLab(file);
  await first.device("a").write(1, data);
  await first.close();
  const image = join(folder, "a.img");
  expect(new Uint8Array(readFileSync(image).subarray(512, 1024))).toEqual(data);
  const second = await openLab({ devices: [{ name: "b", type: "sas-disk", image }] });
  expect([second.device("b").blocks, await second.device("b").read(1, 1)]).toEqual([2048, data]);
  await second.close();
});

test("two disks cannot have one image, even through a link", async () => {
  const { folder, file } = folderWith("name: a, size: 1MiB, image: a.img", "name: b, image: link.img");
  symlinkSync("a.img", join(folder, "link.img"));
  await expect(openLab(file)).rejects.toThrow(/t\.yaml:3:\d+: .* is already another disk's image, at .*t\.yaml:2:/);
});

test("an image of less than a block is refused at its line", async () => {
  const { folder, file } = folderWith("name: a, image: a.img");
  writeFileSync(join(folder, "a.img"), "short");
  await expect(openLab(file)).rejects.toThrow(/t\.yaml:2:\d+: the image "a.img" is smaller than one block/);
});

test("a fault in the file is found before any image is created", async () => {
  const { folder, file } = folderWith("name: a, size: 1MiB, image: a.img", "name: a, size: 1MiB");
  await expect(openLab(file)).rejects.toThrow("duplicate name");
  expect(readdirSync(folder)).toEqual(["t.yaml"]);
});

test.runIf(existsSync("/dev/fd"))("a failed open closes the images that it had opened", async () => {
  const { folder, file } = folderWith("name: a, size: 1MiB, image: a.img", "name: b, image: missing.img");
  const devices = ["a", "missing"].map((name) => ({ name, type: "sas-disk", image: join(folder, `${name}.img`) }));
  await expect(openLab(file)).rejects.toThrow(/t\.yaml:3:\d+: .*missing\.img/);
  const before = readdirSync("/dev/fd").length;
  for (let attempt = 0; attempt < 20; attempt++) await expect(openLab({ devices })).rejects.toThrow("missing.img");
  expect(readdirSync("/dev/fd").length).toBeLessThanOrEqual(before);
});

const examples = new URL("../../../../examples/", import.meta.url);

test.each(readdirSync(examples).filter((name) => name.endsWith(".yaml")))(
  "every device of %s comes up",
  async (name) => {
    const { file } = folderWith();
    copyFileSync(new URL(name, examples), file);
    const lab = await openLab(file);
    expect(new Set(lab.devices.map(({ present }) => present))).toEqual(new Set([true]));
    await lab.close();
  },
);
