import { describe, expect, onTestFinished, test } from "vitest";
import { DeliveryError, openLab, ScsiError } from "../index.js";

async function open(devices, options = {}) {
  const lab = await openLab({ devices }, options);
  onTestFinished(() => lab.close());
  return lab;
}

const block = (fill, size = 512) => new Uint8Array(size).fill(fill);

describe.each(["sas-disk", "sata-disk"])("a %s", (type) => {
  const disk = { name: "a", type, size: "20TB" };

  test("tells the host what the topology gave it", async () => {
    const labels = { model: "MODEL X", serial: "SN 1", firmware: "R2D2", blockSize: 4096 };
    const lab = await open([{ ...disk, ...labels, linkRate: 3 }]);
    expect(lab.device("a")).toMatchObject({ ...labels, type, present: true, blocks: 4_882_812_500 });
  });

  test.each(["virtual", "wall"])(
    "reads back the last block of 20 TB, and no further, on the %s clock",
    async (clock) => {
      const device = (await open([disk], { clock })).device("a");
      await device.write(39_062_499_999, block(7));
      expect(await device.read(39_062_499_999, 1)).toEqual(block(7));
      expect(await device.read(39_062_499_999 % 2 ** 32, 1)).toEqual(block(0));
      const error = await device.read(39_062_500_000, 1).catch((error) => error);
      expect(error).toBeInstanceOf(ScsiError);
      expect(error).toMatchObject({ senseKey: 5, asc: 0x21, ascq: 0 });
    },
  );

  test("is gone while it is pulled, and its handle works again once it is inserted", async () => {
    const lab = await open([disk, { ...disk, name: "b" }]);
    const device = lab.device("a");
    await device.write(0, block(1));
    await lab.pull("a");
    expect(lab.devices.map(({ present }) => present)).toEqual([false, true]);
    await expect(device.read(0, 1)).rejects.toEqual(new DeliveryError("gone"));
    await lab.insert("a");
    expect(await device.read(0, 1)).toEqual(block(1));
  });

  test("takes its latency in the clock's time", async () => {
    const lab = await open([{ ...disk, latencyMs: 5_000 }]);
    const times = [];
    lab.log.subscribe(({ atMs, subject }) => subject === "test" && times.push(atMs));
    lab.log.write("command", "test", "before");
    await lab.device("a").read(0, 1);
    lab.log.write("command", "test", "after");
    expect(Math.round((times[1] - times[0]) / 1000)).toBe(5);
  });
});

test("each of eight names leads to its own disk, wherever it is cabled", async () => {
  const lab = await open([
    { name: "sas", type: "sas-disk", size: "1GiB", count: 4, serial: "sas", controller: 1 },
    { name: "sata", type: "sata-disk", size: "1GiB", count: 4, serial: "sata" },
  ]);
  await Promise.all(lab.devices.map((device, index) => device.write(0, block(index + 1))));
  for (const [index, device] of lab.devices.entries()) {
    expect(device.serial).toBe(device.name);
    expect(await device.read(0, 1)).toEqual(block(index + 1));
  }
  expect(new Set(lab.devices.map(({ sasAddress }) => sasAddress)).size).toBe(8);
});

test("one seed gives one log", async () => {
  const run = async () => {
    const entries = [];
    const lab = await openLab(undefined, { seed: 7, onLog: (entry) => entries.push(entry) });
    await Promise.all(lab.devices.filter(({ blocks }) => blocks > 0).map((device) => device.read(0, 8)));
    await lab.close();
    return entries;
  };
  const first = await run();
  expect(first.length).toBeGreaterThan(0);
  expect(await run()).toEqual(first);
});

test("a misspelt name gets a suggestion", async () => {
  const lab = await open([{ name: "boot", type: "sas-disk", size: "1GB" }]);
  expect(() => lab.device("boto")).toThrow('unknown device "boto"; did you mean "boot"?');
  await expect(lab.pull("boto")).rejects.toThrow('did you mean "boot"?');
});

test("a closed lab fails its commands and does not hang", async () => {
  const lab = await open([{ name: "a", type: "sas-disk", size: "1GB" }]);
  await lab.close();
  await expect(lab.device("a").read(0, 1)).rejects.toEqual(new DeliveryError("gone"));
  await expect(lab.insert("a")).rejects.toThrow("the lab is closed");
});

test("the portable entry refuses an image", async () => {
  await expect(open([{ name: "a", type: "sas-disk", image: "a.img" }])).rejects.toThrow(
    "devices[0].image: an image needs",
  );
});
