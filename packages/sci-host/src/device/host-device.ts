import { type SasAddress, type ScsiTask, Sense, SMP_MAX_FRAME_BYTES, type TaskSetFunction } from "@scil/sas-wire";
import { MAX_TRANSFER_BYTES, type RemoteDevice } from "@scil/scif-sas";
import { DeliveryError } from "../errors.js";
import type { DeviceType, Identity } from "../nexus/probe.js";
import { BlockAccess } from "./block-access.js";
import type { DeviceQueue } from "./device-queue.js";

const MAX_CDB_BYTES = 32;

/** A device that the host has found. The handle stays valid through link flaps and resets, until it is removed. */
export class HostDevice extends BlockAccess {
  /** The index of the controller that it is cabled to. */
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
    /** The expander that it is cabled to, if any. */
    readonly parent: HostDevice | undefined,
  ) {
    super();
    this.controller = remote.controller.index;
    this.phy = remote.placement.phy;
    this.sasAddress = remote.sasAddress;
  }

  get type(): DeviceType {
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

  /** Like `blockSize`, 0 for a device that has no medium. */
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
    if (this.identity.type === "expander") this.queue.refuse(task, Sense.INVALID_COMMAND_OPERATION_CODE);
    else this.queue.submit(task);
  }

  /** Sends an expander an SMP request, and resolves with its response. Neither has a CRC. Rejects with a DeliveryError. */
  async smp(request: Uint8Array): Promise<Uint8Array> {
    if (this.type !== "expander") throw new RangeError(`SMP is for an expander, not a ${this.type}`);
    if (request.length % 4 !== 0 || request.length === 0 || request.length > SMP_MAX_FRAME_BYTES) {
      throw new RangeError(
        `an SMP request is whole dwords, up to ${SMP_MAX_FRAME_BYTES} bytes, not ${request.length} bytes`,
      );
    }
    const { nexus } = this.queue;
    if (!nexus) throw new DeliveryError("gone");
    const release = nexus.adapter.services.driver.hold();
    const response = await new Promise<Uint8Array | undefined>((resolve) => {
      if (nexus.remote.startSmp(request, resolve) !== "SUCCESS") resolve(undefined);
    }).finally(release);
    if (!response) throw new DeliveryError("transport-error");
    return response;
  }

  abort(task: ScsiTask): void {
    this.queue.abort(task);
  }

  manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    this.queue.manage(taskFunction, done);
  }
}
