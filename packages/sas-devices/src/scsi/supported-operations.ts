import { answerSupportedOperations, Command } from "@scil/sas-wire";
import type { ScsiCommand } from "./device-server.js";

/** Adds REPORT SUPPORTED OPERATION CODES to a list of commands, so that it reports just what is dispatched. */
export function withSupportedOperations<Unit>(commands: readonly ScsiCommand<Unit>[]): ScsiCommand<Unit>[] {
  const format = Command.REPORT_SUPPORTED_OPERATION_CODES;
  const formats = [...commands.map((command) => command.format), format];
  return [
    ...commands,
    { format, needs: "unit", start: (_, task) => task.reply(answerSupportedOperations(task.cdb, formats)) },
  ];
}
