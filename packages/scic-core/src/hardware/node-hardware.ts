import { sasAddressHigh, sasAddressLow } from "@scil/sas-wire";
import {
  encodeNodeHeader,
  encodeNodeOpen,
  encodeNodeTimeouts,
  encodeRate,
  NODE_CONTEXT_DWORDS,
  NodeWord,
  Post,
  type Suspension,
} from "@scil/scu-hw-model/abi";
import type { DeviceDescription } from "../remote-device/remote-device.js";
import type { NodeCommands } from "../remote-node/remote-node.js";
import type { ControllerHardware } from "./controller-hardware.js";

/** Limits on one connection, in units of 100 microseconds. */
const INACTIVITY = 5;
const SSP_OCCUPANCY = 20;
const STP_OCCUPANCY = 5;

/** One device's slot in the remote node table, and the commands that act on it. */
export class NodeHardware implements NodeCommands {
  constructor(
    private readonly hardware: ControllerHardware,
    private readonly device: DeviceDescription,
    private readonly index: number,
    private readonly isTriple: boolean,
  ) {}

  post(): void {
    const { words } = this.hardware.nodes;
    const { protocol, sasAddress, rate } = this.device;
    const at = this.index * NODE_CONTEXT_DWORDS;
    words.fill(0, at, at + NODE_CONTEXT_DWORDS * (this.isTriple ? 3 : 1));
    words[at + NodeWord.SAS_ADDRESS_HIGH] = sasAddressHigh(sasAddress);
    words[at + NodeWord.SAS_ADDRESS_LOW] = sasAddressLow(sasAddress);
    words[at + NodeWord.TIMEOUTS] = encodeNodeTimeouts(protocol === "stp" ? STP_OCCUPANCY : SSP_OCCUPANCY, INACTIVITY);
    words[at + NodeWord.OPEN] = encodeNodeOpen(encodeRate(rate));
    this.writeHeader(true);
    this.send(this.isTriple ? Post.TRIPLE_NODE : Post.NODE);
    this.bindDirectSata();
  }

  invalidate(): void {
    this.writeHeader(false);
    this.send(Post.INVALIDATE_NODE);
  }

  suspend(type: Suspension): void {
    this.send(type === "TX" ? Post.SUSPEND_TX : Post.SUSPEND_TX_RX);
  }

  resume(): void {
    this.bindDirectSata();
    this.send(Post.RESUME);
  }

  claimHangDetection(change: 1 | -1): void {
    if (this.device.protocol === "stp") this.device.port.claimHangDetection(change);
  }

  private bindDirectSata(): void {
    const { protocol, direct, port } = this.device;
    if (protocol === "stp" && direct) port.phys[0]?.hardware.bindSataNode(this.index);
  }

  private writeHeader(valid: boolean): void {
    const { port, width } = this.device;
    const header = encodeNodeHeader(this.index, port.index, width, valid);
    this.hardware.nodes.words[this.index * NODE_CONTEXT_DWORDS + NodeWord.HEADER] = header;
  }

  private send(command: number): void {
    this.hardware.registers.post(command, this.device.port.index, this.index);
  }
}
