import type { Timer } from "@scil/sci-base";
import { portMayHold } from "../controller/configuration.js";
import type { CoreController } from "../controller/controller.js";
import type { CorePhy } from "../phy/phy.js";

/** Decides which port a link belongs to. */
export interface PortPolicy {
  /** Whether a link is waiting for its port. */
  readonly busy: boolean;
  uses(phy: CorePhy): boolean;
  /** Finds a port for a phy whose link has come up. */
  place(phy: CorePhy): void;
  stop(): void;
}

/** The other links of a wide port get this long to come up, so that it forms once. */
const SETTLING_MS = 250;

/** Automatic port configuration: links to one device share the lowest port that can hold them. */
export class AutomaticPorts implements PortPolicy {
  private readonly settling: Timer;

  constructor(
    private readonly controller: CoreController,
    onSettled: () => void,
  ) {
    this.settling = controller.platform.clock.timer(() => {
      this.formPorts();
      onSettled();
    });
  }

  get busy(): boolean {
    return this.settling.running;
  }

  uses(): boolean {
    return true;
  }

  place(phy: CorePhy): void {
    if (!this.join(phy) && !this.settling.running) this.settling.start(SETTLING_MS);
  }

  stop(): void {
    this.settling.stop();
  }

  private join(phy: CorePhy): boolean {
    const port = this.controller.ports.find((port) => port.leadsTo(phy) && portMayHold(port.index, phy.index));
    port?.add(phy);
    return port !== undefined;
  }

  /** Goes up the phys, so that one which loses its port to a lower phy is placed again in the same pass. */
  private formPorts(): void {
    const { phys, ports } = this.controller;
    for (const phy of phys) {
      const home = ports[phy.index];
      if (!home || !phy.isReady || phy.port || this.join(phy)) continue;
      const siblings = phys.filter((other) => other.leadsToSameDeviceAs(phy) && portMayHold(home.index, other.index));
      const displaced = [...home.phys, ...siblings];
      if (displaced.some((other) => other.port?.reset)) {
        this.settling.start(SETTLING_MS);
        continue;
      }
      for (const other of displaced) other.port?.remove(other);
      home.add(phy);
    }
  }
}

/** Manual port configuration: each port's phys are fixed, and a phy in no port is never started. */
export class ManualPorts implements PortPolicy {
  readonly busy = false;

  constructor(
    private readonly controller: CoreController,
    private readonly members: readonly (readonly number[])[],
  ) {}

  uses(phy: CorePhy): boolean {
    return this.members.flat().includes(phy.index);
  }

  place(phy: CorePhy): void {
    const index = this.members.findIndex((phys) => phys.includes(phy.index));
    const port = this.controller.ports[index];
    const sataOnWidePort = !phy.identify && this.members[index]?.length !== 1;
    if (port && !sataOnWidePort && (!port.attached || port.leadsTo(phy))) {
      port.add(phy);
      return;
    }
    const cause = sataOnWidePort ? "a SATA device cannot join a wide port" : "its port leads to another device";
    this.controller.platform.log.write("problem", phy.name, `the link is unused: ${cause}`);
  }

  stop(): void {
    // Ports are placed at once, so nothing is ever pending.
  }
}
