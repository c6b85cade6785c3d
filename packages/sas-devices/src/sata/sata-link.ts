import {
  AtaCommand,
  AtaControl,
  AtaError,
  AtaLog,
  FisBytes,
  FisType,
  type FrameReceipt,
  fisCommand,
  fisControl,
  fisError,
  fisIsCommand,
  fisStatus,
  fisType,
  type Link,
  type LinkOffer,
  type NcqError,
  ncqTag,
  Phy,
  type PhyOwner,
  parseReadLogFis,
  type SataDevicePort,
  type SataHostPort,
  type TransferResult,
  writeDmaSetupFis,
  writeSetDeviceBitsFis,
  writeSignatureFis,
  writeStatusFis,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { ataFacts } from "../faults/command-facts.js";
import { SOUND, type Verdict } from "../faults/transport-faults.js";
import type { TransportOptions } from "../transport/options.js";
import { Pacer } from "../transport/pacer.js";
import { type AtaServer, AtaTask, READY_STATUS } from "./ata-task.js";
import { ataFailureFor, CRC_FAILURE } from "./fault-errors.js";
import { PioTransfer } from "./pio.js";

/** The place of one NCQ tag, or of the one command that is not queued. */
class Slot {
  readonly task = new AtaTask();
  readonly pacer: Pacer;
  state: "free" | "waiting" | "started" = "free";
  pio: PioTransfer | undefined = undefined;
  verdict: Verdict = SOUND;

  constructor(
    readonly tag: number,
    clock: Clock,
    run: (slot: Slot) => void,
  ) {
    this.pacer = new Pacer(clock, () => run(this));
  }
}

/** The slot after those of the 32 tags. */
const UNQUEUED = 32;

function statusFis(interrupt: boolean): Uint8Array {
  const fis = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(fis, READY_STATUS, 0, interrupt);
  return fis;
}

const SUCCEEDED = statusFis(true);
const ACCEPTED = statusFis(false);

function readsNcqErrorLog(fis: Uint8Array): boolean {
  const command = fisCommand(fis);
  const readsLog = command === AtaCommand.READ_LOG_EXT || command === AtaCommand.READ_LOG_DMA_EXT;
  return readsLog && parseReadLogFis(fis).address === AtaLog.NCQ_ERROR;
}

/** A SATA device's end of its cable: resets, and the non-data, PIO, DMA and queued protocols. */
export class SataLink implements PhyOwner, SataDevicePort {
  readonly role = "sata-device";
  readonly phy: Phy = new Phy(this);
  /** What log 10h reports. */
  lastNcqError: NcqError | undefined = undefined;
  private host: SataHostPort | undefined = undefined;
  /** "queue-halted" follows an NCQ error, and lasts until log 10h is read or the device is reset. */
  private state: "down" | "held-in-reset" | "resetting" | "ready" | "queue-halted" = "down";
  private readonly slots: (Slot | undefined)[] = [];
  private commandCount = 0;
  private readonly dmaSetup = new Uint8Array(FisBytes.DMA_SETUP);
  private readonly deviceBits = new Uint8Array(FisBytes.SET_DEVICE_BITS);

  constructor(
    private readonly server: AtaServer,
    private readonly options: TransportOptions,
  ) {
    options.faults.phys.push(this.phy);
  }

  offer(): LinkOffer | undefined {
    return this.options.faults.silent ? undefined : { maxRate: this.options.maxRate, sata: this };
  }

  synchronizes(): boolean {
    return this.options.faults.synchronizes();
  }

  linkUp(link: Link): void {
    if (link.protocol !== "sata" || link.port.role !== "sata-host") return;
    this.host = link.port;
    // The link comes up whatever the firmware makes of the reset.
    this.options.faults.heedsReset(true);
    this.reset("link");
  }

  linkDown(): void {
    this.host = undefined;
    this.state = "down";
    this.dropCommands();
  }

  receiveFis(fis: Uint8Array): FrameReceipt {
    if (!this.host) return "silence";
    if (fisType(fis) === FisType.DATA) this.receiveData(fis);
    else if (fisType(fis) !== FisType.REGISTER_H2D || fis.length !== FisBytes.REGISTER) return "nak";
    else if (fisIsCommand(fis)) return this.screenCommand(fis);
    else this.receiveControl(fisControl(fis));
    return "ack";
  }

  private receiveControl(control: number): void {
    if (control & AtaControl.SRST) {
      if (!this.options.faults.heedsReset(false)) return;
      this.state = "held-in-reset";
      this.dropCommands();
    } else if (this.state === "held-in-reset") {
      this.reset("soft");
    }
  }

  private reset(kind: "link" | "soft"): void {
    this.options.log.write("link", this.options.name, `${kind} reset`);
    this.state = "resetting";
    this.lastNcqError = undefined;
    this.server.reset(kind);
    this.options.clock.defer(() => this.sendSignature());
  }

  private sendSignature(): void {
    if (this.state !== "resetting" || this.options.faults.strike("missing-signature")) return;
    this.state = "ready";
    const fis = new Uint8Array(FisBytes.REGISTER);
    writeSignatureFis(fis, this.server.signature);
    this.host?.receiveFis(fis);
  }

  private screenCommand(fis: Uint8Array): FrameReceipt {
    if ((this.state !== "ready" && this.state !== "queue-halted") || this.server.asleep) return "ack";
    const { faults } = this.options;
    const command = fisCommand(fis);
    const queued =
      this.server.queueDepth > 0 &&
      (command === AtaCommand.READ_FPDMA_QUEUED || command === AtaCommand.WRITE_FPDMA_QUEUED);
    // Error recovery can be hung, but not failed by every fault that was meant for the commands it recovers.
    const exempt = this.state === "queue-halted" && !faults.hung;
    const verdict = faults.affectCommands && !exempt ? faults.judge(ataFacts(fis, queued)) : SOUND;
    const kind = verdict.instead?.kind;
    if (kind !== "nak" && kind !== "drop") this.receiveCommand(fis, queued, verdict);
    return kind === "nak" ? "nak" : "ack";
  }

  private receiveCommand(fis: Uint8Array, queued: boolean, verdict: Verdict): void {
    const latencyMs = this.options.latencyMs + verdict.delayMs;
    const slot = this.slot(queued ? ncqTag(fis) : UNQUEUED);
    if (!this.admit(slot, fis)) return;
    slot.task.load(fis);
    slot.verdict = verdict;
    slot.state = "waiting";
    this.commandCount++;
    if (queued) this.host?.receiveFis(ACCEPTED);
    if (slot.state !== "waiting") return;
    if (latencyMs > 0) slot.pacer.wait(latencyMs);
    else this.run(slot);
  }

  /** Applies the rules on which commands may be outstanding together, and aborts one that breaks them. */
  private admit(slot: Slot, fis: Uint8Array): boolean {
    if (this.state === "queue-halted") {
      if (readsNcqErrorLog(fis)) this.state = "ready";
      else this.host?.receiveFis(new AtaTask().fail(AtaError.ABRT));
      return this.state === "ready";
    }
    const queued = slot.tag !== UNQUEUED;
    const unqueuedRuns = (this.slots[UNQUEUED]?.state ?? "free") !== "free";
    const fits = queued ? slot.state === "free" && slot.tag < this.server.queueDepth : this.commandCount === 0;
    if (fits && !unqueuedRuns) return true;
    const registers = new AtaTask().fail(AtaError.ABRT);
    if (unqueuedRuns) this.dropCommands();
    else this.haltQueue({ tag: queued ? slot.tag : undefined, registers });
    this.host?.receiveFis(registers);
    return false;
  }

  private slot(tag: number): Slot {
    return this.slots[tag] ?? this.addSlot(tag);
  }

  private addSlot(tag: number): Slot {
    const slot = new Slot(tag, this.options.clock, (due) => this.run(due));
    this.slots[tag] = slot;
    return slot;
  }

  /** Takes a command as far as it can go. Any call to the host may come back with the device reset. */
  private run(slot: Slot): void {
    const { task } = slot;
    const host = this.host;
    if (!host) return;
    if (slot.state === "waiting") {
      slot.state = "started";
      if (slot.verdict === SOUND) this.server.start(task);
      else this.startWithFaults(slot);
    }
    if (task.failed || task.data.direction === "none") this.complete(slot);
    else if (slot.tag !== UNQUEUED || task.protocol === "dma") this.runDma(slot, host);
    else if (task.data.direction === "in") this.runPioIn(slot, host);
    else {
      slot.pio ??= new PioTransfer(task);
      slot.pio.requestBlock(host);
    }
  }

  private startWithFaults({ task, tag, verdict }: Slot): void {
    const { instead } = verdict;
    if (instead) {
      const { error, extraStatus } = instead.kind === "sense" ? ataFailureFor(instead) : CRC_FAILURE;
      task.fail(error, ataFacts(task.fis, tag !== UNQUEUED).lba, extraStatus);
      this.server.failedByFault?.(task);
      return;
    }
    this.server.start(task);
    task.data.damage(verdict);
  }

  private runDma(slot: Slot, host: SataHostPort): void {
    const { data } = slot.task;
    const dataIn = data.direction === "in";
    if (slot.tag !== UNQUEUED) {
      writeDmaSetupFis(this.dmaSetup, slot.tag, dataIn, data.lengthBytes);
      host.receiveFis(this.dmaSetup);
      if (slot.state !== "started") return;
    }
    const result: TransferResult = dataIn
      ? host.dataIn(0, data.lengthBytes, data)
      : host.dataOut(0, data.lengthBytes, data);
    if (slot.state !== "started") return;
    if (result === "done") this.complete(slot);
    else if (result === "refused" || !slot.pacer.backOff()) {
      this.options.log.write("link", this.options.name, "dropped a command whose data the host would not move");
      this.release(slot);
    }
  }

  private runPioIn(slot: Slot, host: SataHostPort): void {
    const { task } = slot;
    const pio = new PioTransfer(task);
    slot.pio = pio;
    while (slot.pio === pio) {
      pio.fetchBlock();
      if (pio.complete || task.data.failure) {
        this.server.finish(task);
        this.release(slot);
      }
      if (task.failed && task.result) host.receiveFis(task.result);
      else pio.sendBlock(host);
    }
  }

  private receiveData(fis: Uint8Array): void {
    const slot = this.slots[UNQUEUED];
    if (slot?.task.data.direction !== "out" || !slot.pio?.receive(fis)) return;
    if (slot.pio.complete || slot.task.data.failure) this.complete(slot);
    // Not from inside this call: a host that answers at once would nest one call for each block.
    else slot.pacer.wait(0);
  }

  private complete(slot: Slot): void {
    const { task, tag } = slot;
    if (!task.failed) this.server.finish(task);
    if (task.continues) {
      task.continues = false;
      slot.pio = undefined;
      slot.pacer.wait(0);
      return;
    }
    this.release(slot);
    const registers = task.result ?? SUCCEEDED;
    if (tag === UNQUEUED) {
      this.host?.receiveFis(registers);
      return;
    }
    if (task.failed) this.haltQueue({ tag, registers });
    writeSetDeviceBitsFis(this.deviceBits, fisStatus(registers), fisError(registers), task.failed ? 0 : 1 << tag);
    this.host?.receiveFis(this.deviceBits);
  }

  private haltQueue(error: NcqError): void {
    this.options.log.write("fault", this.options.name, "an NCQ error halted the queue");
    this.state = "queue-halted";
    this.lastNcqError = error;
    this.dropCommands();
  }

  private release(slot: Slot): void {
    slot.state = "free";
    slot.pio = undefined;
    slot.pacer.cancel();
    this.commandCount--;
  }

  private dropCommands(): void {
    for (const slot of this.slots) if (slot && slot.state !== "free") this.release(slot);
  }
}
