import { getBe32, getBe64, setBe16, setBe32, setBe64 } from "../bytes.js";

/** The size of a disk. */
export interface Capacity {
  readonly blocks: number;
  readonly blockSize: number;
}

/** All that READ CAPACITY(16) tells. */
export interface DiskGeometry extends Capacity {
  /** A physical block is 2 to this power logical blocks: 3 for 512e. */
  readonly physicalBlockExponent?: number;
  readonly lowestAlignedLba?: number;
  readonly canUnmap?: boolean;
  readonly unmappedReadsZero?: boolean;
}

/** Whether a range lies on the disk. Even an empty range must start at a block that exists. */
export function isOnDisk(disk: Capacity, lba: number, blocks: number): boolean {
  return lba < disk.blocks && blocks <= disk.blocks - lba;
}

/** READ CAPACITY(10) data. A disk too large for it answers FFFFFFFFh, which sends the host to READ CAPACITY(16). */
export function buildCapacity10(disk: Capacity): Uint8Array {
  const bytes = new Uint8Array(8);
  setBe32(bytes, 0, Math.min(disk.blocks - 1, 0xffffffff));
  setBe32(bytes, 4, disk.blockSize);
  return bytes;
}

/** Decodes READ CAPACITY(10) data. */
export function parseCapacity10(bytes: Uint8Array): Capacity {
  return { blocks: getBe32(bytes, 0) + 1, blockSize: getBe32(bytes, 4) };
}

/** READ CAPACITY(16) data. */
export function buildCapacity16(disk: DiskGeometry): Uint8Array {
  const bytes = new Uint8Array(32);
  setBe64(bytes, 0, disk.blocks - 1);
  setBe32(bytes, 8, disk.blockSize);
  bytes[13] = (disk.physicalBlockExponent ?? 0) & 0x0f;
  const provisioning = (disk.canUnmap ? 0x8000 : 0) | (disk.unmappedReadsZero ? 0x4000 : 0);
  setBe16(bytes, 14, provisioning | ((disk.lowestAlignedLba ?? 0) & 0x3fff));
  return bytes;
}

/** Decodes READ CAPACITY(16) data. */
export function parseCapacity16(bytes: Uint8Array): Capacity {
  return { blocks: getBe64(bytes, 0) + 1, blockSize: getBe32(bytes, 8) };
}
