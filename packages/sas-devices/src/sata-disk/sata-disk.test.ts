import {
  AtaCommand as Ata,
  AtaError,
  AtaFeature,
  AtaSignature,
  FisType,
  fisError,
  fisLba,
  fisSignature,
  fisStatus,
  fisType,
  parseNcqErrorLog,
  pioSetupEndStatus,
  sdbActive,
  setTrimRange,
} from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import { describe, expect, it } from "vitest";
import { pattern, sataHost } from "../testing/hosts.js";

const GOOD = { status: 0x50, error: 0 };
const ABORTED = { status: 0x51, error: AtaError.ABRT };
const completions = (host) => host.received.filter((fis) => fisType(fis) === FisType.SET_DEVICE_BITS);

describe("a SATA disk", () => {
  it("sends one signature after a link reset, but not inside it, and one after a soft reset", () => {
    const host = sataHost();
    host.received.length = 0;
    host.phy.train();
    host.phy.train();
    expect(host.received).toEqual([]);
    host.clock.advance(0);
    host.softReset();
    expect(host.received.map(fisSignature)).toEqual([AtaSignature.DISK, AtaSignature.DISK]);
  });

  it("describes itself", () => {
    const host = sataHost({ sizeBytes: 20e12, blockSize: 4096, model: "BIG ONE", linkRate: 3 });
    expect(host.identify()).toMatchObject({
      model: "BIG ONE",
      sectors: 4_882_812_500,
      logicalSectorBytes: 4096,
      queueDepth: 32,
      currentRate: 3,
    });
  });

  it.each([
    ["WRITE_DMA", "READ_SECTORS", true],
    ["WRITE_SECTORS", "READ_MULTIPLE", true],
    ["WRITE_MULTIPLE", "READ_DMA", true],
    ["WRITE_DMA_EXT", "READ_SECTORS_EXT", false],
    ["WRITE_SECTORS_EXT", "READ_MULTIPLE_EXT", false],
    ["WRITE_MULTIPLE_EXT", "READ_DMA_EXT", false],
  ])("reads what %s wrote with %s", (write, read, lba28) => {
    const host = sataHost({ sizeBytes: 20e12 });
    const range = { lba: lba28 ? 0x0abcdef0 : 39_062_499_980, count: 20, lba28 };
    const data = pattern(20 * 512);
    expect(host.command(Ata[write], range, data)).toMatchObject(GOOD);
    const stored = new Uint8Array(data.length);
    host.medium.read(range.lba * 512, stored);
    expect(stored).toEqual(data);
    expect(host.command(Ata[read], range, new Uint8Array(data.length))).toMatchObject({ ...GOOD, data });
  });

  it("stays busy between the blocks of a PIO read, and sends no Register FIS after the last", () => {
    const host = sataHost();
    host.command(Ata.READ_SECTORS_EXT, { count: 2 }, new Uint8Array(1024));
    expect(host.received.map(fisType)).toEqual([FisType.PIO_SETUP, FisType.DATA, FisType.PIO_SETUP, FisType.DATA]);
    expect([host.received[0], host.received[2]].map(pioSetupEndStatus)).toEqual([0xd0, 0x50]);
  });

  it.each([
    ["a plain write", (host) => host.queue(0, Ata.WRITE_FPDMA_QUEUED, 0, pattern(512)), "write write response"],
    [
      "a queued FUA write",
      (host) => host.queue(0, Ata.WRITE_FPDMA_QUEUED, 0, pattern(512), true),
      "write write flush response",
    ],
    ["WRITE DMA FUA EXT", (host) => host.command(Ata.WRITE_DMA_FUA_EXT, { count: 1 }), "write write flush response"],
    [
      "WRITE MULTIPLE FUA EXT",
      (host) => host.command(Ata.WRITE_MULTIPLE_FUA_EXT, { count: 1 }),
      "write write flush response",
    ],
    ["FLUSH CACHE EXT", (host) => host.command(Ata.FLUSH_CACHE_EXT), "flush response"],
    ["STANDBY IMMEDIATE", (host) => host.command(Ata.STANDBY_IMMEDIATE), "flush response"],
  ])("flushes as %s requires before it completes", (_, act, calls) => {
    const host = sataHost();
    act(host);
    expect(host.medium.calls.join(" ")).toBe(calls);
  });

  it("writes through once its cache is off, and keeps that over a link reset unless told not to", () => {
    const host = sataHost();
    host.command(Ata.SET_FEATURES, { features: AtaFeature.DISABLE_WRITE_CACHE });
    host.phy.train();
    host.clock.advance(0);
    host.command(Ata.WRITE_DMA_EXT, { count: 1 });
    expect(host.medium.calls.join(" ")).toBe("flush response write write flush response");
    expect(host.identify().flags.has("writeCacheEnabled")).toBe(false);
    host.command(Ata.SET_FEATURES, { features: AtaFeature.DISABLE_SATA_FEATURE, count: 6 });
    host.phy.train();
    host.clock.advance(0);
    expect(host.identify().flags.has("writeCacheEnabled")).toBe(true);
  });

  it("takes the settings that it advertises, and aborts others", () => {
    const host = sataHost();
    expect(host.command(Ata.SET_FEATURES, { features: 3, count: 0x45 })).toMatchObject(GOOD);
    expect(host.command(Ata.SET_FEATURES, { features: 3, count: 0x47 })).toMatchObject(ABORTED);
    expect(host.command(Ata.SET_MULTIPLE_MODE, { count: 8 })).toMatchObject(GOOD);
    expect(host.command(Ata.SET_MULTIPLE_MODE, { count: 32 })).toMatchObject(ABORTED);
    expect(host.command(Ata.NOP)).toMatchObject(ABORTED);
    expect(host.identify()).toMatchObject({ dmaMode: 0x45, multiple: 8 });
  });

  it("stays in standby while asked about it, wakes for the medium, and obeys its standby timer", () => {
    const host = sataHost();
    const mode = () => host.command(Ata.CHECK_POWER_MODE).count;
    host.command(Ata.STANDBY, { count: 1 });
    host.identify();
    expect([mode(), mode()]).toEqual([0, 0]);
    host.command(Ata.READ_VERIFY_SECTORS_EXT, { count: 1 });
    host.clock.advance(4999);
    expect(mode()).toBe(0xff);
    host.clock.advance(1);
    expect(mode()).toBe(0);
  });

  it("sleeps until it is reset", () => {
    const host = sataHost();
    host.command(Ata.SLEEP);
    expect(host.command(Ata.CHECK_POWER_MODE)).toBeUndefined();
    host.softReset();
    expect(host.command(Ata.CHECK_POWER_MODE)).toMatchObject({ ...GOOD, count: 0 });
  });

  it("zeroes just the sectors that are trimmed", () => {
    const host = sataHost();
    host.command(Ata.WRITE_DMA_EXT, { count: 4 }, pattern(2048));
    const list = new Uint8Array(512);
    setTrimRange(list, 0, 1, 1);
    setTrimRange(list, 5, 2, 1);
    expect(host.command(Ata.DATA_SET_MANAGEMENT, { features: 1, count: 1 }, list)).toMatchObject(GOOD);
    expect(host.command(Ata.READ_DMA_EXT, { count: 4 }, new Uint8Array(2048)).data).toEqual(
      pattern(2048).fill(0, 512, 1536),
    );
  });

  it("reports addresses out of range and failures of the host's disk", () => {
    const host = sataHost();
    expect(host.command(Ata.READ_DMA_EXT, { lba: 2 ** 21 - 1, count: 2 })).toMatchObject({
      error: AtaError.IDNF,
      lba: 2 ** 21,
    });
    const failure = { cause: "io", message: "" };
    host.medium.failures = { read: failure, write: failure };
    for (const code of [Ata.READ_DMA_EXT, Ata.READ_SECTORS_EXT, Ata.READ_VERIFY_SECTORS_EXT]) {
      expect(host.command(code, { lba: 7, count: 1 })).toMatchObject({ status: 0x51, error: AtaError.UNC, lba: 7 });
    }
    expect(host.command(Ata.WRITE_SECTORS_EXT, { count: 2 }, pattern(1024))).toMatchObject({
      status: 0x71,
      error: AtaError.ABRT,
    });
  });

  it("lists log 10h in its directory, and aborts a read of any other", () => {
    const host = sataHost();
    const directory = host.command(Ata.READ_LOG_EXT, { count: 1 }).data;
    expect([0x00, 0x10, 0x30, 0x31].map((address) => directory[address * 2])).toEqual([1, 1, 9, 0]);
    expect(host.command(Ata.READ_LOG_DMA_EXT, { count: 1 }).data).toEqual(directory);
    expect(host.command(Ata.READ_LOG_EXT, { lba: 0x31, count: 1 })).toMatchObject(ABORTED);
  });

  it("works after arbitrary FISes and a reset", () => {
    const host = sataHost({ sizeBytes: 2 ** 16 });
    const random = new Random(3);
    const sparse = (length) => Uint8Array.from({ length }, () => (random.chance(0.2) ? random.below(256) : 0));
    host.buffers.set("unqueued", new Uint8Array(2048));
    for (let round = 0; round < 20_000; round++) {
      host.sendFis(Uint8Array.of(0x27, 0x80, random.below(256), ...sparse(17)));
      host.sendFis(Uint8Array.of(random.pick([0x27, 0x46, 0]), ...sparse(random.below(24))));
      if (round % 8 === 7) host.softReset();
    }
    expect(host.identify().sectors).toBe(128);
  });
});

describe("a SATA disk's queue", () => {
  it("accepts a command, selects it for its data, and completes it, inside the call", () => {
    const host = sataHost();
    host.received.length = 0;
    host.queue(31, Ata.WRITE_FPDMA_QUEUED, 9, pattern(4096));
    expect(host.received.map(fisType)).toEqual([FisType.REGISTER_D2H, FisType.DMA_SETUP, FisType.SET_DEVICE_BITS]);
    expect(sdbActive(host.received[2])).toBe(2 ** 31);
    const data = new Uint8Array(4096);
    host.queue(0, Ata.READ_FPDMA_QUEUED, 9, data);
    expect(data).toEqual(pattern(4096));
  });

  it("holds 32 commands, and comes back to one whose data the host could not move", () => {
    const host = sataHost({ latencyMs: 2 });
    host.transferResults.push("retry");
    for (let tag = 0; tag < 32; tag++) host.queue(tag, Ata.WRITE_FPDMA_QUEUED, tag, pattern(512, tag));
    expect(completions(host)).toEqual([]);
    host.clock.advance(3);
    expect(completions(host).map(sdbActive)).toEqual(Array.from({ length: 32 }, (_, at) => 2 ** ((at + 1) % 32)));
    expect(host.command(Ata.READ_DMA_EXT, { count: 1 }).data).toEqual(pattern(512, 0));
  });

  it("halts on an error until log 10h, which names the command and its LBA, has been read", () => {
    const host = sataHost({ latencyMs: 2, sizeBytes: 20e12 });
    host.medium.failures.read = { cause: "io", message: "" };
    host.queue(3, Ata.READ_FPDMA_QUEUED, 2 ** 35, new Uint8Array(512));
    host.queue(4, Ata.WRITE_FPDMA_QUEUED, 0, pattern(512));
    host.clock.advance(10);
    expect(completions(host).map((fis) => [fisStatus(fis), fisError(fis), sdbActive(fis)])).toEqual([
      [0x51, AtaError.UNC, 0],
    ]);
    expect(host.command(Ata.FLUSH_CACHE_EXT)).toMatchObject(ABORTED);
    const { tag, registers } = parseNcqErrorLog(host.command(Ata.READ_LOG_EXT, { lba: 0x10, count: 1 }).data);
    expect([tag, fisError(registers), fisLba(registers)]).toEqual([3, AtaError.UNC, 2 ** 35]);
    expect(host.command(Ata.FLUSH_CACHE_EXT)).toMatchObject(GOOD);
  });

  it.each([
    ["a tag that is in use", (host) => host.queue(1, Ata.READ_FPDMA_QUEUED, 0, new Uint8Array(512)), 1],
    ["a command that is not queued", (host) => host.command(Ata.FLUSH_CACHE_EXT), undefined],
  ])("halts on %s", (_, act, tag) => {
    const host = sataHost({ latencyMs: 2 });
    host.queue(1, Ata.READ_FPDMA_QUEUED, 0, new Uint8Array(512));
    act(host);
    expect(fisError(host.received.at(-1))).toBe(AtaError.ABRT);
    expect(parseNcqErrorLog(host.command(Ata.READ_LOG_EXT, { lba: 0x10, count: 1 }).data).tag).toBe(tag);
  });

  it("is emptied by a soft reset", () => {
    const host = sataHost({ latencyMs: 2 });
    host.queue(1, Ata.WRITE_FPDMA_QUEUED, 0, pattern(512));
    host.softReset();
    host.clock.advance(10);
    expect(host.medium.calls).toEqual([]);
  });
});
