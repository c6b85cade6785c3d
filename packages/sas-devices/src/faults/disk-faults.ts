import type { BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import { ataFailureFor } from "../sata/fault-errors.js";
import type { DiskFault, StateFault } from "./disk-fault.js";
import type { TransportFaults } from "./transport-faults.js";

const DEFAULT_FLAP_MS = 100;

type Protocol = "SAS" | "SATA" | "ATAPI";

const SAS_ONLY = ["busy", "task-set-full", "open-reject", "ignore-abort"] as const;
const FOREIGN_KINDS: Readonly<Record<Protocol, readonly DiskFault["kind"][]>> = {
  SAS: ["missing-signature", "no-sync", "attribute"],
  SATA: SAS_ONLY,
  ATAPI: [
    ...SAS_ONLY,
    "sense",
    "underrun",
    "corruption",
    "smart-failing",
    "power-loss",
    "temperature",
    "power-on-hours",
    "attribute",
  ],
};

/** Lays faults over a disk of either kind, and takes them off again. */
export class DiskFaults {
  constructor(
    private readonly protocol: Protocol,
    private readonly disk: { readonly store: BlockStore; readonly health: Health; losePower?(): void },
    private readonly transport: TransportFaults,
  ) {}

  inject(fault: DiskFault): void {
    const { health } = this.disk;
    this.check(fault);
    switch (fault.kind) {
      case "bad-blocks":
      case "smart-failing":
      case "hang":
      case "link-flap":
      case "power-loss":
        if (waitsForCommand(fault)) this.transport.stateRules.add({ ...fault, apply: () => this.apply(fault) }, 1);
        else this.apply(fault);
        break;
      case "open-reject":
      case "ignore-abort":
      case "ignore-reset":
      case "missing-signature":
      case "no-sync":
        this.transport.protocolRules.add(fault);
        break;
      case "temperature":
        health.overrides.celsius = fault.celsius;
        break;
      case "power-on-hours":
        health.setPowerOnHours(fault.hours);
        break;
      case "attribute":
        health.attributeOverrides.set(fault.id, { ...health.attributeOverrides.get(fault.id), ...fault });
        break;
      default:
        this.transport.commandRules.add(fault);
    }
  }

  clear(): void {
    this.disk.health.selfTests.catchUp();
    this.disk.store.badBlocks.clear();
    this.disk.health.clearFaults();
    this.transport.clear();
  }

  private check(fault: DiskFault): void {
    const { store } = this.disk;
    if (FOREIGN_KINDS[this.protocol].includes(fault.kind)) throw new RangeError(`${this.protocol} has no such thing`);
    if (fault.kind === "sense" && this.protocol === "SATA") ataFailureFor(fault);
    if (!("lba" in fault || "count" in fault)) return;
    const { lba, count } = fault;
    if (lba === undefined && count !== undefined)
      throw new RangeError("count is the number of blocks from lba; for a number of commands, use times");
    if (lba !== undefined && !store.contains(lba, count ?? 1)) {
      throw new RangeError(`block ${lba + (count ?? 1) - 1} is past the last one, ${store.blocks - 1}`);
    }
  }

  private apply(fault: StateFault): void {
    this.disk.health.selfTests.catchUp();
    if (fault.kind === "bad-blocks") this.disk.store.badBlocks.add(fault.lba, fault.count ?? 1);
    else if (fault.kind === "link-flap") this.transport.flap(fault.downMs ?? DEFAULT_FLAP_MS);
    else if (fault.kind === "power-loss") this.cutPower(fault.downMs ?? DEFAULT_FLAP_MS);
    else if (fault.kind === "hang") this.transport.hung = true;
    else this.disk.health.overrides.failing = true;
  }

  private cutPower(downMs: number): void {
    this.transport.cutPower(downMs);
    this.disk.health.losePower();
    this.disk.losePower?.();
  }
}

function waitsForCommand({ kind, opcode, lba, after, times, probability }: StateFault): boolean {
  return [opcode, kind === "bad-blocks" ? undefined : lba, after, times, probability].some((key) => key !== undefined);
}
