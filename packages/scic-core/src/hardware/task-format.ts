import { encodeRate, type Suspension, suspensionAfter, TaskProtocol } from "@scil/scu-hw-model/abi";
import type { DeviceDescription } from "../remote-device/remote-device.js";

const PROTOCOLS = { ssp: TaskProtocol.SSP, stp: TaskProtocol.STP, smp: TaskProtocol.SMP } as const;

/** The fields that every task for one device has in common, in the silicon's codes. */
export class TaskFormat {
  readonly protocol: number;
  readonly rateCode: number;
  readonly port: number;

  constructor(
    { protocol, rate, port }: DeviceDescription,
    readonly node: number,
  ) {
    this.protocol = PROTOCOLS[protocol];
    this.rateCode = encodeRate(rate);
    this.port = port.index;
  }

  /** How the silicon suspends the device's RNC by itself after this completion, if it does. */
  suspensionAfter(code: number): Suspension | undefined {
    return suspensionAfter(this.protocol, code);
  }
}
