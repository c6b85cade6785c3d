import { type SasAddress, type ScsiOutcome, ScsiStatus, type ScsiTask, type TaskSetFunction } from "@scil/sas-wire";
import { BlockAccess, DeliveryError, type DeviceType, type HostDevice } from "@scil/sci-host";
import type { Shelf } from "../shelf/shelf.js";
import type { Lights } from "../shelf/workshop.js";
import type { DevicePlan } from "../topology/plan.js";

const GONE: ScsiOutcome = { delivery: "gone", status: ScsiStatus.GOOD, sense: new Uint8Array(0), transferredBytes: 0 };

/**
 * A device of the topology, by name. It describes itself with what the host last learnt over the cable, and stays
 * valid when the device is pulled and inserted. While the device is absent, its commands end as "gone".
 */
export class LabDevice extends BlockAccess {
  /** Its name in the topology. */
  readonly name: string;
  /** The controller that it is cabled to. */
  readonly controller: number;
  /** The expander that it is cabled to, if any. */
  readonly parent: string | undefined;
  /** The first phy, of that expander or else of the controller, that leads to it. */
  readonly phy: number;
  /** Several, while the host still waits for the device at a place that it has left. */
  private handles: HostDevice[] = [];
  private current: HostDevice | undefined = undefined;
  private lastSeen: HostDevice | undefined = undefined;

  /** @internal */
  constructor(
    private readonly plan: DevicePlan,
    private readonly shelf: Shelf,
  ) {
    super();
    this.name = plan.name;
    this.controller = plan.attachment.controller;
    this.parent = plan.attachment.parent;
    this.phy = plan.attachment.phy;
  }

  /** Whether the host has the device now. */
  get present(): boolean {
    return this.current !== undefined;
  }

  get type(): DeviceType {
    return this.lastSeen?.type ?? this.plan.type;
  }

  /** The address by which the host reaches it, which for a SATA disk is not the disk's own. */
  get sasAddress(): SasAddress | undefined {
    return this.lastSeen?.sasAddress;
  }

  get vendor(): string {
    return this.lastSeen?.vendor ?? "";
  }

  get model(): string {
    return this.lastSeen?.model ?? "";
  }

  get serial(): string {
    return this.lastSeen?.serial ?? "";
  }

  get firmware(): string {
    return this.lastSeen?.firmware ?? "";
  }

  get blockSize(): number {
    return this.lastSeen?.blockSize ?? ("blockSize" in this.plan ? this.plan.blockSize : 0);
  }

  get blocks(): number {
    return this.lastSeen?.blocks ?? 0;
  }

  /** The lights of its bay, for a disk in an enclosure. */
  get lights(): Lights | undefined {
    return this.shelf.lights(this.name);
  }

  /** Sends an expander an SMP request, and resolves with its response. Neither has a CRC. */
  async smp(request: Uint8Array | readonly number[]): Promise<Uint8Array> {
    if (!this.current) throw new DeliveryError("gone");
    return this.current.smp(Uint8Array.from(request));
  }

  submit(task: ScsiTask): void {
    if (this.current) this.current.submit(task);
    else this.refuse(task);
  }

  abort(task: ScsiTask): void {
    this.current?.abort(task);
  }

  manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    if (this.current) this.current.manage(taskFunction, done);
    else this.shelf.clock.defer(() => done(false));
  }

  /** @internal */
  follow(device: HostDevice, change: "added" | "removed"): void {
    this.handles = change === "added" ? [...this.handles, device] : this.handles.filter((other) => other !== device);
    this.current = this.handles.at(-1);
    this.lastSeen = this.current ?? this.lastSeen;
  }

  // A closure in `submit` itself would cost every command an allocation.
  private refuse(task: ScsiTask): void {
    this.shelf.clock.defer(() => task.done(GONE));
  }
}
