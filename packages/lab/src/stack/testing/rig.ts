import { RamMedium, SasDisk, SataDisk } from "@scil/sas-devices";
import { Logger, Random, VirtualClock } from "@scil/sci-base";
import { DmaMemory, Host } from "@scil/sci-host";
import { C600 } from "@scil/scu-hw-model";
import { expect, onTestFinished } from "vitest";

/** The whole stack, wired by hand, so that a test can reach every layer and every cable. */
export function createRig({ controllers = 1, remoteNodes = undefined } = {}) {
  const clock = new VirtualClock();
  const log = new Logger(clock);
  const entries = [];
  log.subscribe((entry) => entries.push(entry));
  const memory = new DmaMemory();
  const c600 = new C600({
    clock,
    log,
    dma: memory,
    remoteNodes,
    controllers: Array.isArray(controllers) ? controllers.length : controllers,
    interrupt: (controller, asserted) => host.interrupt(controller, asserted),
  });
  const host = new Host({ clock, log, memory, registers: c600, controllers });
  let made = 0;

  function makeDisk(kind, options = {}) {
    const address = `50000000000001${(made++).toString(16).padStart(2, "0")}`;
    const common = {
      name: `disk${made}`,
      serial: `S${made}`,
      clock,
      log,
      random: new Random(made),
      medium: new RamMedium(2 ** 30),
    };
    return kind === "sas"
      ? new SasDisk({ ...common, sasAddress: address, ...options })
      : new SataDisk({ ...common, wwn: address, ...options });
  }

  function plugDisk(kind, phy, options = {}) {
    const disk = makeDisk(kind, options);
    c600.phy(phy >> 2, phy & 3).plug(disk.phy);
    return disk;
  }

  const texts = (kind) => entries.filter((entry) => entry.kind === kind).map((entry) => entry.text);
  return { clock, log, entries, texts, memory, c600, host, makeDisk, plugDisk };
}

export function pattern(lengthBytes, seed = 1) {
  return Uint8Array.from({ length: lengthBytes }, (_, index) => (index * 7 + (index >> 9) + seed) & 0xff);
}

/** Two started disks that hold `pattern(4096)`. When the test ends, nothing may have locked up, leaked or strayed. */
export async function startedRig(kind, options = {}, { allowLockUp = false } = {}) {
  const rig = createRig();
  const disk = rig.plugDisk(kind, 0, options);
  rig.plugDisk("sas", 1);
  await rig.host.start();
  const [device, neighbour] = [0, 1].map((phy) => rig.host.devices.find((found) => found.phy === phy));
  for (const found of [device, neighbour]) await found.write(0, pattern(4096));
  onTestFinished(async () => {
    await rig.host.stop();
    const lockUps = rig.texts("problem").filter((text) => !allowLockUp && text.startsWith("locked up"));
    expect([lockUps, rig.host.usage.tags, rig.memory.mappedBuffers, rig.memory.strayAccesses]).toEqual([[], 0, 0, 0]);
  });
  return { ...rig, disk, device, neighbour };
}
