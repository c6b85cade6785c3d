import { type SasAddress, type ScsiOutcome, ScsiStatus, type ScsiTask, type TaskSetFunction } from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { BlockAccess, type HostDevice } from "@scil/sci-host";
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
  /** The phy of that controller. */
  readonly phy: number;
  private current: HostDevice | undefined = undefined;
  private lastSeen: HostDevice | undefined = undefined;

  /** @internal */
  constructor(
    private readonly plan: DevicePlan,
    private readonly clock: Clock,
  ) {
    super();
    this.name = plan.name;
    this.controller = plan.attachment.controller;
    this.phy = plan.attachment.phy;
  }

  /** Whether the host has the device now. */
  get present(): boolean {
    return this.current !== undefined;
  }

  get type(): HostDevice["type"] {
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
    return this.lastSeen?.blockSize ?? this.plan.blockSize;
  }

  get blocks(): number {
    return this.lastSeen?.blocks ?? 0;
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
    else this.clock.defer(() => done(false));
  }

  /** @internal */
  follow(device: HostDevice, change: "added" | "removed"): void {
    if (change === "added") {
      this.current = device;
      this.lastSeen = device;
    } else if (this.current === device) {
      this.current = undefined;
    }
  }

  // A closure in `submit` itself would cost every command an allocation.
  private refuse(task: ScsiTask): void {
    this.clock.defer(() => task.done(GONE));
  }
}
