import { RESERVATION_FORMATS, reservationListBytes, ScsiStatus } from "@scil/sas-wire";
import type { DeviceTask } from "../scsi/device-task.js";
import type { DiskCommand, DiskUnit } from "./disk-unit.js";

function execute({ reservations }: DiskUnit, task: DeviceTask): void {
  const reply = reservations.execute(task.nexus, task.cdb, task.data.bytes);
  if (reply === "conflict") task.status = ScsiStatus.RESERVATION_CONFLICT;
  else if (reply) task.reply(reply);
}

/** RESERVE, RELEASE, and PERSISTENT RESERVE IN and OUT. */
export const RESERVATION_COMMANDS: readonly DiskCommand[] = RESERVATION_FORMATS.map(
  (format): DiskCommand =>
    format.direction === "out"
      ? {
          format,
          needs: "unit",
          start: (_, task) => task.data.receive(reservationListBytes(task.cdb)),
          finish: execute,
        }
      : { format, needs: "unit", start: execute },
);
