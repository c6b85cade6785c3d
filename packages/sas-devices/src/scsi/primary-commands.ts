import { answerReportLuns, buildSense, Command, cdbSenseFormat, Sense } from "@scil/sas-wire";
import type { ScsiCommand, ScsiUnit } from "./device-server.js";

/** The commands that are the same on every kind of device. */
export const PRIMARY_COMMANDS: readonly ScsiCommand<ScsiUnit>[] = [
  // The checks that come before every command are its whole work.
  { format: Command.TEST_UNIT_READY, needs: "medium", start: () => undefined },
  { format: Command.REPORT_LUNS, needs: "nothing", start: (_, task) => task.reply(answerReportLuns(task.cdb)) },
  {
    format: Command.REQUEST_SENSE,
    needs: "nothing",
    start(unit, task): void {
      const sense = task.unitExists
        ? (task.nexus.takeAttention() ?? unit.notReady ?? unit.condition ?? Sense.NO_SENSE)
        : Sense.LOGICAL_UNIT_NOT_SUPPORTED;
      task.reply(buildSense(sense, cdbSenseFormat(task.cdb)));
    },
  },
];
