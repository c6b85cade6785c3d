import { chmodSync, mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Lab, LabDevice } from "@scil/lab";

/** By these two marks the preloaded library tells a device's file from every other. */
const NODE_MODE = 0o1600;
const NODE_MTIME = 23_569;

/**
 * The files that a program sees as /dev/scil: one for each device that the host has. A device that comes back gets a
 * new file, so a descriptor from before stays dead, as it would in Linux.
 */
export class DeviceNodes {
  private readonly byInode = new Map<bigint, LabDevice>();
  private readonly inodes = new Map<LabDevice, bigint>();

  constructor(
    private readonly folder: string,
    lab: Lab,
  ) {
    for (const list of ["dev", "disks"]) mkdirSync(join(folder, list));
    for (const device of lab.devices) this.update(device);
  }

  deviceWith(inode: bigint): LabDevice | undefined {
    return this.byInode.get(inode);
  }

  update(device: LabDevice): void {
    const [node, scanned] = [join(this.folder, "dev", device.name), join(this.folder, "disks", device.name)];
    const old = this.inodes.get(device);
    if (old !== undefined) {
      this.byInode.delete(old);
      this.inodes.delete(device);
      for (const path of [node, scanned]) rmSync(path, { force: true });
    }
    if (!device.present) return;
    writeFileSync(node, "");
    chmodSync(node, NODE_MODE);
    utimesSync(node, NODE_MTIME, NODE_MTIME);
    if (device.type.endsWith("-disk")) writeFileSync(scanned, "");
    const { ino } = statSync(node, { bigint: true });
    this.byInode.set(ino, device);
    this.inodes.set(device, ino);
  }
}
