import {
  buildSense,
  buildSspResponse,
  buildSspTaskResponse,
  type FrameReceipt,
  type OpenReject,
  type Primitive,
  parseSspTask,
  type ReservationPeers,
  type SasAddress,
  ScsiStatus,
  Sense,
  type SenseData,
  SSP_CDB_OFFSET,
  SSP_COMMAND_BYTES,
  SSP_MAX_CDB_BYTES,
  SSP_TASK_BYTES,
  type SspInitiatorPort,
  sspCdbBytes,
  sspIsLunZero,
  TaskFunction,
  TaskResponse,
} from "@scil/sas-wire";
import { scsiFacts } from "../faults/command-facts.js";
import { SOUND, type TransportFaults, type Verdict } from "../faults/transport-faults.js";
import type { DeviceServer } from "../scsi/device-server.js";
import type { TransportOptions } from "../transport/options.js";
import { type SspNexus, SspPort, type SspPortOwner } from "./ssp-port.js";
import { type SspTask, TaskSet } from "./task-set.js";

const GOOD_RESPONSE = buildSspResponse(ScsiStatus.GOOD);
/** The other reasons are of the abandon class: asking again would not help. */
const PASSING_REJECTS: readonly OpenReject[] = ["retry", "no-destination"];

/** The transport half of a SAS device: its ports, its task set and its task manager. */
export class SspTarget implements SspPortOwner, ReservationPeers {
  readonly ports: SspPort[] = [];
  readonly faults: TransportFaults;
  private readonly tasks: TaskSet;
  /** The task whose command the device server is finishing, or finished last. */
  private finishing: SspTask | undefined = undefined;

  constructor(
    private readonly server: DeviceServer,
    private readonly options: TransportOptions,
  ) {
    this.faults = options.faults;
    this.tasks = new TaskSet(options.clock, (task) => this.reconnect(task));
  }

  addPort(address: SasAddress): SspPort {
    const port = new SspPort(this, this.ports.length + 1, address, this.options.maxRate);
    this.ports.push(port);
    this.faults.phys.push(port.phy);
    return port;
  }

  receiveCommand(nexus: SspNexus, tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt {
    const verdict = this.faults.affectCommands ? this.faults.judge(scsiFacts(unit.subarray(SSP_CDB_OFFSET))) : SOUND;
    const kind = verdict.instead?.kind;
    if (kind === "crc-error") initiator.receiveCorruptFrame(tag);
    else if (kind !== "nak" && kind !== "drop") this.accept(nexus, tag, unit, initiator, verdict);
    return kind === "nak" ? "nak" : "ack";
  }

  private accept(nexus: SspNexus, tag: number, unit: Uint8Array, initiator: SspInitiatorPort, verdict: Verdict): void {
    const cdbBytes = sspCdbBytes(unit);
    if (unit.length < SSP_COMMAND_BYTES || unit.length < SSP_CDB_OFFSET + cdbBytes) {
      initiator.receiveResponse(tag, buildSspTaskResponse(TaskResponse.INVALID_FRAME));
      return;
    }
    if (this.tasks.find(nexus, tag)) {
      // SAM: a tag that is already in use ends every command of its nexus.
      this.tasks.abort((other) => other === nexus);
      initiator.receiveResponse(tag, this.response(ScsiStatus.CHECK_CONDITION, Sense.OVERLAPPED_COMMANDS_ATTEMPTED));
      return;
    }
    const task = this.tasks.add(nexus, tag);
    if (!task) {
      initiator.receiveResponse(tag, this.response(ScsiStatus.TASK_SET_FULL, undefined));
      return;
    }
    const latencyMs = this.options.latencyMs + verdict.delayMs;
    task.verdict = verdict;
    task.command.load(nexus, unit, SSP_CDB_OFFSET, Math.min(cdbBytes, SSP_MAX_CDB_BYTES));
    task.command.unitExists = sspIsLunZero(unit);
    if (latencyMs > 0) task.pacer.wait(latencyMs);
    else this.run(task, initiator);
  }

  receiveTask(nexus: SspNexus, tag: number, unit: Uint8Array, initiator: SspInitiatorPort): void {
    if (this.heeds(parseSspTask(unit).taskFunction))
      initiator.receiveResponse(tag, buildSspTaskResponse(this.manage(nexus, tag, unit)));
  }

  receivePrimitive(primitive: Primitive): void {
    if (primitive === "NOTIFY_ENABLE_SPINUP") this.server.enableSpinUp?.();
    else if (primitive === "HARD_RESET" && this.faults.heedsReset(true))
      this.reset("hard reset", Sense.BUS_RESET_OCCURRED);
  }

  linkLost(port: SspPort): void {
    for (const nexus of this.tasks.abort((other) => other.port === port)) this.loseNexus(nexus);
  }

  raise(name: string, attention: SenseData): void {
    for (const port of this.ports) port.nexuses.find((nexus) => nexus.name === name)?.raise(attention);
  }

  abortTasks(name: string): void {
    this.tasks.abort((nexus) => nexus.name === name, this.finishing);
  }

  /** No task outlasts the power, and every initiator is told. */
  powerOn(): void {
    this.tasks.abort(() => true);
    for (const port of this.ports) for (const nexus of port.nexuses) nexus.powerOn();
  }

  /** Takes a task as far as it can go in an open connection. Any call to the initiator may come back with it aborted. */
  private run(task: SspTask, initiator: SspInitiatorPort): void {
    const { command, tag } = task;
    if (task.step === "waiting") {
      if (task.verdict === SOUND) this.server.start(command);
      else this.startWithFaults(task);
      task.step = command.failed ? "response" : "data";
    }
    while (task.step === "data") {
      if (!this.moveData(task, initiator)) return;
      const { dataOffsetBytes } = command;
      this.finishing = task;
      this.server.finish(command);
      if (command.dataOffsetBytes === dataOffsetBytes) task.step = "response";
    }
    this.tasks.remove(task);
    initiator.receiveResponse(tag, command.failed ? this.response(command.status, command.sense) : GOOD_RESPONSE);
  }

  private startWithFaults({ command, verdict }: SspTask): void {
    const { instead } = verdict;
    if (instead?.kind === "sense") command.fail({ key: instead.key, asc: instead.asc, ascq: instead.ascq ?? 0 });
    else if (instead) command.status = instead.kind === "busy" ? ScsiStatus.BUSY : ScsiStatus.TASK_SET_FULL;
    else this.server.start(command);
    command.data.damage(verdict);
  }

  private heeds(taskFunction: number): boolean {
    const { faults } = this;
    if (taskFunction === TaskFunction.LOGICAL_UNIT_RESET || taskFunction === TaskFunction.I_T_NEXUS_RESET)
      return faults.heedsReset(false);
    return !faults.hung && (taskFunction === TaskFunction.QUERY_TASK || !faults.strike("ignore-abort"));
  }

  private moveData(task: SspTask, initiator: SspInitiatorPort): boolean {
    const { data, dataOffsetBytes } = task.command;
    if (data.direction === "none") return true;
    const result =
      data.direction === "in"
        ? initiator.dataIn(task.tag, 0, data.lengthBytes, data)
        : initiator.dataOut(task.tag, dataOffsetBytes, data.lengthBytes - dataOffsetBytes, data);
    if (task.step !== "data") return false;
    if (result === "retry") this.retry(task, "retry");
    else if (result === "refused") this.tasks.remove(task);
    return result === "done";
  }

  private reconnect(task: SspTask): void {
    const initiator = task.nexus.connect();
    if (task.step === "free") return;
    if (typeof initiator === "string") this.retry(task, initiator);
    else this.run(task, initiator);
  }

  private retry(task: SspTask, reject: OpenReject): void {
    if (PASSING_REJECTS.includes(reject) && task.pacer.backOff()) return;
    this.options.log.write("link", this.options.name, `lost initiator ${task.nexus.address}: ${reject}`);
    this.loseNexus(task.nexus);
  }

  private loseNexus(nexus: SspNexus): void {
    this.tasks.abort((other) => other === nexus);
    this.server.reservations?.loseNexus(nexus);
    nexus.raise(Sense.I_T_NEXUS_LOSS_OCCURRED);
  }

  /** Performs a task management function, and returns its TaskResponse. */
  private manage(nexus: SspNexus, tag: number, unit: Uint8Array): number {
    if (unit.length < SSP_TASK_BYTES) return TaskResponse.INVALID_FRAME;
    if (this.tasks.find(nexus, tag)) {
      this.tasks.abort((other) => other === nexus);
      return TaskResponse.OVERLAPPED_TAG;
    }
    const { taskFunction, managedTag } = parseSspTask(unit);
    if (taskFunction !== TaskFunction.I_T_NEXUS_RESET && !sspIsLunZero(unit)) return TaskResponse.INCORRECT_LUN;
    const managed = this.tasks.find(nexus, managedTag);
    switch (taskFunction) {
      case TaskFunction.QUERY_TASK:
        return managed ? TaskResponse.SUCCEEDED : TaskResponse.COMPLETE;
      case TaskFunction.ABORT_TASK:
        if (managed) this.tasks.remove(managed);
        break;
      case TaskFunction.ABORT_TASK_SET:
        this.tasks.abort((other) => other === nexus);
        break;
      case TaskFunction.CLEAR_TASK_SET:
        for (const other of this.tasks.abort(() => true)) if (other !== nexus) other.raise(Sense.COMMANDS_CLEARED);
        break;
      case TaskFunction.LOGICAL_UNIT_RESET:
        this.reset("logical unit reset", Sense.BUS_DEVICE_RESET_FUNCTION_OCCURRED);
        break;
      case TaskFunction.I_T_NEXUS_RESET:
        this.loseNexus(nexus);
        break;
      default:
        return TaskResponse.NOT_SUPPORTED;
    }
    return TaskResponse.COMPLETE;
  }

  private reset(what: string, attention: SenseData): void {
    this.options.log.write("recovery", this.options.name, what);
    this.tasks.abort(() => true);
    this.server.reset();
    this.server.reservations?.reset();
    for (const port of this.ports) for (const nexus of port.nexuses) nexus.raise(attention);
  }

  private response(status: number, sense: SenseData | undefined): Uint8Array {
    return buildSspResponse(status, sense && buildSense(sense, this.server.senseFormat));
  }
}
