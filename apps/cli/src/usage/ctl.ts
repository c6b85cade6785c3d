import type { Command } from "commander";
import type { ControlRequest } from "../control/protocol.js";
import { examples } from "./examples.js";
import { JSON_OPTION, parsePath } from "./options.js";

const ACTIONS = [
  { action: "pull", description: "take a device out", example: "scil ctl pull boot && scil ctl ls" },
  { action: "insert", description: "put a pulled device back", example: "scil ctl pull boot && scil ctl insert boot" },
  {
    action: "clear",
    description: "take every fault off a device",
    example: "scil ctl inject boot smart-failing && scil ctl clear boot",
  },
] as const;

/** Declares `scil ctl` and its subcommands. */
export function declareCtl(program: Command): void {
  const ctl = program
    .command("ctl")
    .description("change a running lab, and return once its host has dealt with the change")
    .option("--control <socket>", "the lab's socket (default: $SCIL_CONTROL, which scil exec sets)", parsePath)
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", examples(inLab("scil ctl pull boot && scil ctl ls")));
  const send = async (request: ControlRequest): Promise<void> =>
    (await import("../commands/ctl.js")).ctl(request, ctl.opts().control);

  ctl
    .command("ls")
    .description("show the devices that the lab has now")
    .option(...JSON_OPTION)
    .addHelpText("after", examples("scil exec -- scil ctl ls --json"))
    .action(({ json = false }) => send({ action: "ls", json }));
  for (const { action, description, example } of ACTIONS) {
    ctl
      .command(`${action} <name>`)
      .description(description)
      .addHelpText("after", examples(inLab(example)))
      .action((name) => send({ action, name }));
  }
  ctl
    .command("inject <name> <kind> [key=value...]")
    .description("add a fault to a device; an unknown kind or key lists the valid ones")
    .addHelpText("after", examples("scil exec -- scil ctl inject db bad-blocks lba=1000 count=8"))
    .action(async (name, kind, settings) => {
      await send({ action: "inject", name, fault: (await import("../commands/ctl.js")).parseFault(kind, settings) });
    });
}

function inLab(script: string): string {
  return `scil exec -- sh -c '${script}'`;
}
