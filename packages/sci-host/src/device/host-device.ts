import type { SasAddress, ScsiTask, TaskSetFunction } from "@scil/sas-wire";
import { MAX_TRANSFER_BYTES, type RemoteDevice } from "@scil/scif-sas";
import type { Identity } from "../nexus/probe.js";
import { BlockAccess } from "./block-access.js";
import type { DeviceQueue } from "./device-queue.js";

const MAX_CDB_BYTES = 32;

/** A device that the host has found. The handle stays valid through link flaps and resets, until it is removed. */
export class HostDevice extends BlockAccess {
  readonly controller: number;
  /** The lowest phy, of the parent or the controller, that leads to it. */
  readonly phy: number;
  readonly sasAddress: SasAddress;

  /** @internal */
  constructor(
    private readonly queue: DeviceQueue,
    /** @internal */
    public identity: Identity,
    remote: RemoteDevice,
    readonly parent: HostDevice | undefined,
  ) {
    super();
    this.controller = remote.controller.index;
    this.phy = remote.placement.phy;
    this.sasAddress = remote.sasAddress;
  }

  get type(): Identity["type"] {
    return this.identity.type;
  }

  get vendor(): string {
    return this.identity.vendor;
  }

  get model(): string {
    return this.identity.model;
  }

  get firmware(): string {
    return this.identity.firmware;
  }

  get serial(): string {
    return this.identity.serial;
  }

  get blockSize(): number {
    return this.identity.blockSize;
  }

  get blocks(): number {
    return this.identity.blocks;
  }

  submit(task: ScsiTask): void {
    const { cdb, data } = task;
    if (cdb.length === 0 || cdb.length > MAX_CDB_BYTES) {
      throw new RangeError(`a CDB has 1 to ${MAX_CDB_BYTES} bytes, not ${cdb.length}`);
    }
    if (data.length > MAX_TRANSFER_BYTES) {
      throw new RangeError(`one command carries at most ${MAX_TRANSFER_BYTES} bytes, not ${data.length}`);
    }
    this.queue.submit(task);
  }

  abort(task: ScsiTask): void {
    this.queue.abort(task);
  }

  manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    this.queue.manage(taskFunction, done);
  }
}
