import {
  type CommandFormat,
  CommandTable,
  type Reservations,
  ScsiStatus,
  Sense,
  type SenseData,
  type SenseFormat,
} from "@scil/sas-wire";
import type { DeviceTask } from "./device-task.js";

/** The half of a SCSI device that knows what commands mean, as its transport sees it. */
export interface DeviceServer {
  readonly senseFormat: SenseFormat;
  readonly reservations?: Reservations;
  /** Fails the task, plans its data phase, or does the work of a command that has none. */
  start(task: DeviceTask): void;
  /** Called once the data has moved, unless `start` failed the task; and again if it asks for more. */
  finish(task: DeviceTask): void;
  /** A logical unit reset or a hard reset. The transport has already dropped the tasks. */
  reset(): void;
  /** NOTIFY (ENABLE SPINUP). */
  enableSpinUp?(): void;
}

/** What the commands that every SCSI device has need from it. */
export interface ScsiUnit {
  /** Why commands that need the medium cannot run; undefined when they can. */
  readonly notReady: SenseData | undefined;
  /** A long operation that keeps out even the commands that do not need the medium. */
  readonly busy?: SenseData | undefined;
  readonly reservations?: Reservations;
  /** What REQUEST SENSE reports when nothing is wrong, such as a power condition. */
  readonly condition?: SenseData | undefined;
}

/** One row of a command table. */
export interface ScsiCommand<Unit> {
  readonly format: CommandFormat;
  /** "nothing": it runs for any LUN and past a unit attention. "unit": for LUN 0. "medium": only when ready. */
  readonly needs: "nothing" | "unit" | "medium";
  start(unit: Unit, task: DeviceTask): void;
  finish?(unit: Unit, task: DeviceTask): void;
}

/** The commands of one kind of device, and the checks that come before any of them. All its devices share it. */
export class CommandSet<Unit extends ScsiUnit> {
  private readonly table: CommandTable<{ format: CommandFormat; command: ScsiCommand<Unit>; index: number }>;

  constructor(readonly commands: readonly ScsiCommand<Unit>[]) {
    this.table = new CommandTable(commands.map((command, index) => ({ format: command.format, command, index })));
  }

  start(unit: Unit, task: DeviceTask): void {
    const entry = this.table.find(task.cdb);
    const obstacle = obstacleTo(entry?.command.needs ?? "unit", unit, task);
    if (obstacle === "conflict") {
      task.status = ScsiStatus.RESERVATION_CONFLICT;
      return;
    }
    if (obstacle || !entry) {
      task.fail(obstacle ?? this.table.refusal(task.cdb));
      return;
    }
    task.commandIndex = entry.index;
    entry.command.start(unit, task);
  }

  finish(unit: Unit, task: DeviceTask): void {
    this.commands[task.commandIndex]?.finish?.(unit, task);
  }
}

function obstacleTo(
  needs: ScsiCommand<unknown>["needs"],
  unit: ScsiUnit,
  task: DeviceTask,
): SenseData | "conflict" | undefined {
  if (needs === "nothing") return undefined;
  if (!task.unitExists) return Sense.LOGICAL_UNIT_NOT_SUPPORTED;
  const attention = task.nexus.takeAttention();
  if (attention) return attention;
  if (unit.reservations?.conflicts(task.nexus, task.cdb)) return "conflict";
  return needs === "medium" ? unit.notReady : unit.busy;
}
