import type { Phy } from "@scil/sas-wire";
import type { Clock, Logger } from "@scil/sci-base";
import { ScuEvent } from "./abi/event-codes.js";
import { type RegisterBus, SCU_STRIDE, SMU_BAR, SMU_STRIDE, UNCLAIMED } from "./abi/register-bus.js";
import { Controller, type Timing } from "./controller/controller.js";
import { type DmaPort, HostMemory } from "./controller/host-memory.js";

/** What the machine around the chip provides. */
export interface C600Options {
  readonly clock: Clock;
  readonly log: Logger;
  /** The host's memory. */
  readonly dma: DmaPort;
  /** A controller's interrupt line has changed level. It is never asserted from inside a register access. */
  interrupt(controller: number, asserted: boolean): void;
  /** The default is 1. */
  readonly controllers?: 1 | 2 | undefined;
  /** Slots in each controller's remote node table, up to the default of 4,096. */
  readonly remoteNodes?: number | undefined;
  /** By default a command to a remote node takes 10 µs, an abort takes no time, and nothing is reordered. */
  readonly timing?: Timing | undefined;
}

const MAX_REMOTE_NODES = 4096;
const STEADY: Timing = { nodeCommandMs: () => 0.01, abortMs: () => 0, reorders: () => false };

/** The SAS function of the Intel C600 chipset: one or two controllers of four phys each. */
export class C600 implements RegisterBus {
  private readonly controllers: readonly Controller[];

  constructor(options: C600Options) {
    const { clock, log, controllers = 1, remoteNodes = MAX_REMOTE_NODES, timing = STEADY } = options;
    if (controllers !== 1 && controllers !== 2) throw new RangeError(`controllers must be 1 or 2, not ${controllers}`);
    if (!Number.isInteger(remoteNodes) || remoteNodes < 1 || remoteNodes > MAX_REMOTE_NODES) {
      throw new RangeError(`remoteNodes must be from 1 to ${MAX_REMOTE_NODES}, not ${remoteNodes}`);
    }
    const memory = new HostMemory(options.dma);
    this.controllers = Array.from({ length: controllers }, (_, index) => {
      const setInterrupt = (asserted: boolean): void => options.interrupt(index, asserted);
      return new Controller({ name: `scu${index}`, clock, log, memory, remoteNodes, timing, setInterrupt });
    });
  }

  /** The rule whose breach has hung a controller, until that controller is reset. */
  get lockUp(): string | undefined {
    return this.controllers.find((controller) => controller.lockUp !== undefined)?.lockUp;
  }

  /** Unsolicited frames that the driver has not yet released. */
  get heldFrames(): number {
    return this.controllers.reduce((sum, controller) => sum + controller.frames.held, 0);
  }

  /**
   * Has a controller report an uncorrectable error in its own memory. A reset mends it, unless it is `lasting`: then the
   * controller does not come out of reset until `repair`.
   */
  reportFatalError(controller: number, lasting = false): void {
    const failing = this.controllers[controller];
    failing?.outbox.event(ScuEvent.FATAL_MEMORY_ERROR, 0, 0);
    if (failing && lasting) failing.memoryIsBad = true;
  }

  /** Ends every lasting error. */
  repair(): void {
    for (const controller of this.controllers) controller.memoryIsBad = false;
  }

  /** Where a cable plugs in. */
  phy(controller: number, index: number): Phy {
    const phy = this.controllers[controller]?.phys[index];
    if (!phy) throw new RangeError(`there is no phy ${index} on controller ${controller}`);
    return phy.cable;
  }

  read32(bar: 0 | 2, offset: number): number {
    if (bar === SMU_BAR) return this.owner(offset, SMU_STRIDE)?.readSmu(offset % SMU_STRIDE) ?? UNCLAIMED;
    return this.owner(offset, SCU_STRIDE)?.readScu(offset % SCU_STRIDE) ?? UNCLAIMED;
  }

  write32(bar: 0 | 2, offset: number, value: number): void {
    if (bar === SMU_BAR) this.owner(offset, SMU_STRIDE)?.writeSmu(offset % SMU_STRIDE, value >>> 0);
    else this.owner(offset, SCU_STRIDE)?.writeScu(offset % SCU_STRIDE, value >>> 0);
  }

  private owner(offset: number, stride: number): Controller | undefined {
    return offset % 4 === 0 ? this.controllers[Math.floor(offset / stride)] : undefined;
  }
}
