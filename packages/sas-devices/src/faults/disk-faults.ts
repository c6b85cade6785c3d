import type { BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import type { DiskFault } from "./disk-fault.js";

/** Lays faults over a disk of either kind, and takes them off again. */
export class DiskFaults {
  constructor(
    private readonly store: BlockStore,
    private readonly health: Health,
  ) {}

  inject(fault: DiskFault): void {
    if (fault.kind === "smart-failing") this.health.predictsFailure = true;
    else this.spoil(fault.lba, fault.count ?? 1);
  }

  clear(): void {
    this.store.badBlocks.clear();
    this.health.predictsFailure = false;
  }

  private spoil(lba: number, count: number): void {
    const { store } = this;
    if (!store.contains(lba, count))
      throw new RangeError(`block ${lba + count - 1} is past the last one, ${store.blocks - 1}`);
    store.badBlocks.add(lba, count);
  }
}
