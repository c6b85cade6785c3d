import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Expander } from "@scil/sas-devices";
import { buildInquiryCdb, cdbLengthBytes, FisType, Opcode, ScsiStatus, SmpFunction } from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { DeliveryError, openLab } from "../node/index.js";
import { createRig, pattern } from "./testing/rig.js";

const RUNS = { seed: 9, numRuns: 40 };
const TIMEOUT_MS = 60_000;
const folder = mkdtempSync(join(tmpdir(), "scil-bytes-"));
const image = join(folder, "disc.iso");
writeFileSync(image, pattern(2 ** 16));
afterAll(() => rmSync(folder, { recursive: true }));

/** Mostly zeroes and small numbers, which get past the first checks of a parser. */
const byte = fc.oneof({ arbitrary: fc.constant(0), weight: 4 }, fc.nat(16), fc.nat(255));
const bytes = (minLength, maxLength = minLength) => fc.array(byte, { minLength, maxLength, size: "max" });
const some = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength, size: "max" });
const codeOf = (codes) => fc.oneof({ arbitrary: fc.constantFrom(...Object.values(codes)), weight: 9 }, fc.nat(255));

const usualCdb = fc.tuple(codeOf(Opcode), bytes(15)).map(([code, rest]) => {
  const cdb = Uint8Array.of(code, ...rest);
  return cdb.subarray(0, cdbLengthBytes(cdb) || 16);
});
const cdb = fc.oneof({ arbitrary: usualCdb, weight: 9 }, fc.uint8Array({ minLength: 1, maxLength: 32, size: "max" }));
const transfer = fc.oneof(
  fc.record({ dataIn: fc.constantFrom(0, 1, 255, 512, 8192) }),
  fc.tuple(bytes(24), fc.constantFrom(1, 8, 24, 512, 8192)).map(([head, length]) => ({
    dataOut: Uint8Array.from({ length }, (_, at) => head[at] ?? 0),
  })),
);

function allowUndelivered(error) {
  if (!(error instanceof DeliveryError)) throw error;
}

const size = "1MiB";
const bystander = { name: "bystander", type: "sas-disk", size };
const shelf = (keys) => ({
  name: "shelf",
  type: "expander",
  devices: [{ name: "bay", type: "sata-disk", size }],
  ...keys,
});

/** Whatever `abuse` does, the host comes to rest with nothing held, and another disk still has its data. */
async function survives(entry, abuse) {
  const lab = await openLab({ devices: [entry, bystander] });
  await lab.device("bystander").write(0, pattern(512));
  await abuse(lab);
  await lab.settled();
  expect(await lab.device("bystander").read(0, 1)).toEqual(pattern(512));
  await lab.close();
  expect([lab.parts.memory.mappedBuffers, lab.parts.memory.strayAccesses]).toEqual([0, 0]);
}

test.each([
  ["a SAS disk", { name: "it", type: "sas-disk", size }, "sas-disk"],
  ["a SATA disk", { name: "it", type: "sata-disk", size }, "sata-disk"],
  ["a SATA disk behind an expander", shelf(), "sata-disk"],
  ["a zoned disk", { name: "it", type: "sata-disk", size: "16MiB", zoneSize: "1MiB" }, "sata-disk"],
  ["a CD-ROM drive", { name: "it", type: "cdrom", image }, "cdrom"],
  ["an enclosure", shelf({ enclosure: true }), "enclosure"],
  ["an expander", shelf(), "expander"],
])(
  "any CDB with any parameter list, sent to %s, ends in a status or a delivery error",
  async (_, entry, type) => {
    const property = fc.asyncProperty(some(fc.tuple(cdb, transfer), 40), (commands) =>
      survives(entry, async (lab) => {
        const device = lab.devices.find((found) => found.type === type);
        for (const command of commands) await device.command(...command).catch(allowUndelivered);
        if (type === "expander") return;
        await device.reset("HARD_RESET");
        await lab.settled();
        expect((await device.command(buildInquiryCdb(36), { dataIn: 36 })).status).toBe(ScsiStatus.GOOD);
      }),
    );
    await fc.assert(property, RUNS);
  },
  TIMEOUT_MS,
);

test.each([true, false])(
  "any SMP request to an expander with selfConfiguring: %s is answered, or ends in a delivery error",
  async (selfConfiguring) => {
    const request = fc.tuple(codeOf(SmpFunction), bytes(2, 46)).map(([code, rest]) => [0x40, code, ...rest]);
    const wholeDwords = fc.oneof(request, bytes(4, 16)).map((frame) => frame.slice(0, frame.length & ~3));
    const property = fc.asyncProperty(some(wholeDwords, 40), (requests) =>
      survives(shelf({ selfConfiguring }), async (lab) => {
        for (const frame of requests) await lab.device("shelf").smp(frame).catch(allowUndelivered);
      }),
    );
    await fc.assert(property, RUNS);
  },
  TIMEOUT_MS,
);

/** For each frame in turn: leave it, or change some bytes and perhaps its length. */
const damage = fc.option(
  fc.record({ edits: some(fc.tuple(fc.nat(63), fc.nat(255)), 4), length: fc.option(fc.nat(80), { freq: 2 }) }),
  { freq: 2 },
);

function damaged(frame, how) {
  if (!frame || !how) return frame;
  const copy = Uint8Array.from({ length: how.length ?? frame.length }, (_, at) => frame[at] ?? 0);
  for (const [at, value] of how.edits) copy[at % copy.length] = value;
  return copy;
}

async function expectRecovery(rig, cable, farEnd) {
  await rig.host.settled();
  cable.unplug();
  await rig.host.settled();
  cable.plug(farEnd);
  await rig.host.settled();
  const disks = rig.host.devices.filter(({ blocks }) => blocks > 0);
  expect(disks).toHaveLength(2);
  for (const disk of disks) expect(await disk.read(0, 1)).toHaveLength(512);
  await rig.host.stop();
  expect([rig.memory.mappedBuffers, rig.memory.strayAccesses]).toEqual([0, 0]);
}

test(
  "after any SMP replies during discovery, a replugged expander's disks are found",
  async () => {
    const property = fc.asyncProperty(some(damage, 30), async (damages) => {
      const rig = createRig();
      const { clock, log } = rig;
      const options = { name: "shelf", sasAddress: "5000000000000200", phyCount: 4, upstreamPhys: [3] };
      const expander = new Expander({ ...options, clock, log, random: new Random(1) });
      for (const [phy, kind] of ["sas", "sata"].entries()) expander.phys[phy].plug(rig.makeDisk(kind).phy);
      const cable = rig.c600.phy(0, 0);
      const open = cable.open.bind(cable);
      const left = [...damages];
      cable.open = (request) => {
        const port = open(request);
        if (port.role !== "smp-target") return port;
        return { role: port.role, exchange: (frame) => damaged(port.exchange(frame), left.shift()) };
      };
      cable.plug(expander.phys[3]);
      await rig.host.start();
      expect(left.length).toBeLessThan(damages.length);
      await rig.host.settled();
      left.length = 0;
      await expectRecovery(rig, cable, expander.phys[3]);
    });
    await fc.assert(property, { ...RUNS, numRuns: 200 });
  },
  TIMEOUT_MS,
);

test(
  "after any FISes from a SATA disk, every command has ended, and the disk works once it is replugged",
  async () => {
    const fis = fc.tuple(codeOf(FisType), bytes(0, 31)).map(([type, rest]) => Uint8Array.of(type, ...rest));
    const property = fc.asyncProperty(some(fc.tuple(damage, fc.option(fis, { freq: 2 })), 20), async (frames) => {
      const rig = createRig();
      const disk = rig.plugDisk("sata", 0);
      rig.plugDisk("sas", 1);
      await rig.host.start();
      const device = rig.host.devices.find(({ phy }) => phy === 0);
      const { port } = disk.phy.link;
      const receive = port.receiveFis.bind(port);
      const left = [...frames];
      port.receiveFis = (frame) => {
        const [how, extra] = left.shift() ?? [];
        if (extra) receive(extra);
        receive(damaged(frame, how));
      };
      const ends = await Promise.allSettled([
        device.read(0, 8),
        device.write(8, pattern(4096)),
        device.flush(),
        device.command(buildInquiryCdb(572, 0x89), { dataIn: 572 }),
        device.read(16, 8),
      ]);
      expect(left.length).toBeLessThan(frames.length);
      for (const { reason } of ends) if (reason) expect(["DeliveryError", "ScsiError"]).toContain(reason.name);
      left.length = 0;
      await expectRecovery(rig, rig.c600.phy(0, 0), disk.phy);
    });
    await fc.assert(property, { ...RUNS, numRuns: 200 });
  },
  TIMEOUT_MS,
);

test("a command that must wait for a remote node to resume sets the virtual clock going", async () => {
  await survives({ name: "it", type: "cdrom", image }, async (lab) => {
    const unsupported = [Opcode.WRITE_10, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (const dataIn of [0, 512, 0, 512]) {
      expect((await lab.device("it").command(unsupported, { dataIn })).status).toBe(ScsiStatus.CHECK_CONDITION);
      await new Promise((resolve) => setImmediate(resolve));
    }
  });
});
