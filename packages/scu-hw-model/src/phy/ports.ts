import { type SasAddress, sasAddressOf } from "@scil/sas-wire";
import { PORT_COUNT } from "../abi/register-bus.js";
import { PortControl, portControlRegister, SchedulerControl, Scu, Viit, viitRegister } from "../abi/scu-registers.js";
import type { RegisterFile } from "../controller/register-file.js";
import type { ControllerPhy } from "./controller-phy.js";

/** The logical ports. A port is whichever phys the driver has mapped to it, and is wide if they are several. */
export class Ports {
  private addresses: (SasAddress | undefined)[] = [];
  private readonly lastPhy = new Uint8Array(PORT_COUNT);

  constructor(
    private readonly scu: RegisterFile,
    private readonly phys: readonly ControllerPhy[],
  ) {}

  /** The source address of the port's connections. */
  address(port: number): SasAddress {
    this.addresses[port] ??= sasAddressOf(
      this.scu.get(viitRegister(port, Viit.SAS_ADDRESS_HIGH)),
      this.scu.get(viitRegister(port, Viit.SAS_ADDRESS_LOW)),
    );
    return this.addresses[port];
  }

  /** The next of the port's working phys in turn, or undefined if the port cannot send now. */
  choosePhy(port: number): ControllerPhy | undefined {
    const { scu, phys } = this;
    const control = scu.get(portControlRegister(port)) & (PortControl.ENABLE | PortControl.SUSPEND);
    if (control !== PortControl.ENABLE || !scu.has(Scu.SCHEDULER_CONTROL, SchedulerControl.ENABLE)) return undefined;
    const last = this.lastPhy[port] ?? 0;
    for (let step = 1; step <= phys.length; step++) {
      const phy = phys[(last + step) % phys.length];
      if (phy?.port === port && phy.working) {
        this.lastPhy[port] = phy.index;
        return phy;
      }
    }
    return undefined;
  }

  registerWritten(offset: number): void {
    if (offset >= viitRegister(0, 0) && offset < viitRegister(PORT_COUNT, 0)) this.reset();
  }

  reset(): void {
    this.addresses = [];
  }
}
