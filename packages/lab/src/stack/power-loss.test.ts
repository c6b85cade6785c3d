import { describe, expect, onTestFinished, test } from "vitest";
import { openLab } from "../index.js";

const SEEDS = Array.from({ length: 16 }, (_, seed) => seed);
const blocksOf = (fill, count = 8) => new Uint8Array(count * 512).fill(fill);

describe.each(["sas-disk", "sata-disk"])("a %s that loses power", (type) => {
  async function open(seed = 0) {
    const lab = await openLab({ devices: [{ name: "a", type, size: "1GiB" }] }, { seed });
    onTestFinished(() => lab.close());
    return { lab, disk: lab.device("a") };
  }

  /** What blocks 0 to 7, flushed as ones, hold after `act` and a power loss: a digit for each. */
  async function outcome(seed, act) {
    const { lab, disk } = await open(seed);
    await disk.write(0, blocksOf(1));
    await disk.flush();
    await act(disk);
    lab.inject("a", { kind: "power-loss" });
    const data = await disk.read(0, 8);
    const fills = Array.from({ length: 8 }, (_, block) => new Set(data.subarray(block * 512, (block + 1) * 512)));
    return fills.map((fill) => [...fill].join("/")).join("");
  }
  const outcomes = async (act) => [...new Set(await Promise.all(SEEDS.map((seed) => outcome(seed, act))))].sort();
  const overwrite = (disk) => disk.write(0, blocksOf(2));
  const setCache = (disk, on) =>
    disk.command([0x15, 0x10, 0, 0, 24, 0], {
      dataOut: Uint8Array.of(
        0,
        0,
        0,
        0,
        8,
        18,
        on ? 4 : 0,
        ...new Uint8Array(9),
        type === "sas-disk" ? 0x20 : 0,
        ...new Uint8Array(7),
      ),
    });

  test("drops, tears or keeps an unflushed write, in whole blocks and the same way for one seed", async () => {
    const found = await outcomes(overwrite);
    expect(found).toEqual(expect.arrayContaining(["11111111", "22222222", expect.stringMatching(/21/)]));
    for (const blocks of found) expect(blocks).toMatch(/^[12]{8}$/);
    expect(await outcomes(overwrite)).toEqual(found);
  });

  test("keeps a flushed write", async () => {
    expect(await outcomes((disk) => overwrite(disk).then(() => disk.flush()))).toEqual(["22222222"]);
  });

  test("keeps a write with FUA, but not the older write under it", async () => {
    const found = await outcomes((disk) => overwrite(disk).then(() => disk.write(2, blocksOf(3, 2), { fua: true })));
    expect(found).toContain("11331111");
    for (const blocks of found) expect(blocks).toMatch(/^[12]{2}33[12]{4}$/);
  });

  test("keeps what was written with the cache off", async () => {
    expect(await outcomes((disk) => setCache(disk, false).then(() => overwrite(disk)))).toEqual(["22222222"]);
  });

  test("comes back with the cache on", async () => {
    const { lab, disk } = await open();
    const cacheBit = async () => (await disk.command([0x1a, 8, 8, 0, 24, 0], { dataIn: 24 })).data[6] & 4;
    await setCache(disk, false);
    expect(await cacheBit()).toBe(0);
    lab.inject("a", { kind: "power-loss" });
    await disk.read(0, 1);
    expect(await cacheBit()).toBe(4);
  });

  test("may lose an unmap", async () => {
    const list = Uint8Array.of(0, 22, 0, 16, ...new Uint8Array(15), 8, 0, 0, 0, 0);
    const found = await outcomes((disk) => disk.command([0x42, 0, 0, 0, 0, 0, 0, 0, 24, 0], { dataOut: list }));
    expect(found).toEqual(expect.arrayContaining(["00000000", "11111111"]));
  });

  test("keeps a write that 16 MiB of others have followed", async () => {
    const bury = async (disk) => {
      await overwrite(disk);
      for (let index = 0; index < 16; index++) await disk.write(8, blocksOf(index, 2048));
    };
    for (const seed of SEEDS.slice(0, 4)) expect(await outcome(seed, bury)).toBe("22222222");
  });

  test("waits for its trigger, and says when it strikes", async () => {
    const { lab, disk } = await open();
    const entries = [];
    lab.log.subscribe((entry) => entries.push(entry));
    const losses = () => entries.filter((entry) => Object.values(entry).includes("power lost")).length;
    lab.inject("a", { kind: "power-loss", opcode: "write", after: 1 });
    await overwrite(disk);
    expect(losses()).toBe(0);
    await overwrite(disk);
    expect(losses()).toBe(1);
  });
});

test("a SATA disk counts the power cycle in SMART attribute 12", async () => {
  const lab = await openLab({ devices: [{ name: "a", type: "sata-disk", size: "1GiB" }] });
  onTestFinished(() => lab.close());
  const smartReadData = [0xa1, 0x08, 0x0e, 0xd0, 1, 0, 0x4f, 0xc2, 0, 0xb0, 0, 0];
  const cycles = async () => {
    await lab.device("a").read(0, 1);
    const { data } = await lab.device("a").command(smartReadData, { dataIn: 512 });
    return data[data.findIndex((id, at) => at % 12 === 2 && id === 12) + 5];
  };
  expect(await cycles()).toBe(1);
  lab.inject("a", { kind: "power-loss" });
  expect(await cycles()).toBe(2);
});
