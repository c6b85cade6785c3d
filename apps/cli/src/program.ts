import { createRequire } from "node:module";
import { Command, InvalidArgumentError } from "commander";
import type { ControlRequest } from "./control/protocol.js";
import { parseSeeds, parseShard } from "./soak/seeds.js";

const TOPOLOGY_HELP = "a YAML or JSON topology file (default: the built-in topology)";

const CONTROL_OPTION = ["--control <socket>", "the path of the socket for scil ctl"] as const;

/** What passes between `main` and the command that runs. */
export interface Invocation {
  /** The words after `--`, which are never scil's own. */
  readonly command: readonly string[];
  exitStatus: number;
}

/** Declares the command line. A command's code is loaded only when it runs, so that the others cost it nothing. */
export function createProgram(invocation: Invocation): Command {
  const { version }: { version: string } = createRequire(import.meta.url)("../package.json");
  const program = new Command("scil")
    .description("A SAS disk shelf in one process, for testing software that uses disks.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`${asOneLine(text)}\n`) })
    .addHelpText("after", examples("scil demo", "scil serve shelf.yaml"));

  program
    .command("demo")
    .description("bring up the built-in topology, do verified I/O, break things and show the recovery")
    .addHelpText("after", examples("scil demo"))
    .action(async () => (await import("./commands/demo.js")).demo());

  program
    .command("ls")
    .description("show what the host discovered")
    .argument("[topology]", TOPOLOGY_HELP)
    .option("--json", "print a flat list as JSON")
    .addHelpText("after", examples("scil ls shelf.yaml", "scil ls --json | jq -r '.devices[].name'"))
    .action(async (topology, options) => (await import("./commands/ls.js")).ls(topology, options));

  program
    .command("serve")
    .description("serve each disk as an iSCSI target, until SIGINT or SIGTERM")
    .argument("[topology]", TOPOLOGY_HELP)
    .option("--listen <host:port>", "any but loopback needs CHAP or --open; port 0 picks a free port", "127.0.0.1:3260")
    .option(
      "--chap-file <path>",
      "require CHAP, with SCIL_CHAP_USER and SCIL_CHAP_SECRET from here, not the environment",
    )
    .option("--open", "allow any address without CHAP: whoever reaches it can write to every disk")
    .option(...CONTROL_OPTION)
    .addHelpText(
      "after",
      examples("scil serve shelf.yaml --listen 127.0.0.1:3260", "iscsi-ls -s iscsi://127.0.0.1:3260"),
    )
    .action(async (topology, options) => (await import("./commands/serve.js")).serve(topology, options));

  program
    .command("exec")
    .description("run an unmodified program that sees each device as /dev/scil/NAME")
    .usage("[options] [topology] -- command...")
    .argument("[topology]", TOPOLOGY_HELP)
    .option(...CONTROL_OPTION)
    .addHelpText("after", examples("scil exec -- smartctl -a /dev/scil/boot", "scil exec shelf.yaml -- npm test"))
    .action(async (topology, options) => {
      invocation.exitStatus = await (await import("./commands/exec.js")).exec(topology, invocation.command, options);
    });

  declareCtl(program);

  program
    .command("linux")
    .description("boot Linux, whose own isci driver takes the controller; give a shell, or run one command")
    .usage("[options] [topology] [-- command...]")
    .argument("[topology]", TOPOLOGY_HELP)
    .option("--kernel <bzImage>", "a 32-bit x86 kernel to boot in place of Debian's")
    .option("--initrd <file>", "an initrd whose /lib/modules takes the place of Debian's")
    .option(...CONTROL_OPTION)
    .option("--kernel-log", "show the kernel's log on standard error")
    .option("--timeout <seconds>", "for the guest to start, and for the command", seconds, 600)
    .addHelpText("after", examples("scil linux shelf.yaml", "scil linux -- smartctl -i /dev/scil/boot"))
    .action(async (topology, options) => {
      invocation.exitStatus = await (await import("./commands/linux.js")).linux(topology, invocation.command, options);
    });

  program
    .command("run")
    .description("play a scenario's timed I/O, faults and expectations")
    .argument("<scenario>", "a YAML or JSON scenario file")
    .option("--seed <number>", "in place of the scenario's own", seed)
    .option("--trace", "print every event")
    .addHelpText("after", examples("scil run examples/scenarios/bad-block.yaml --trace"))
    .action(async (scenario, options) => {
      invocation.exitStatus = await (await import("./commands/run.js")).run(scenario, options);
    });

  program
    .command("soak")
    .description("play random topologies, loads and faults on every core, and check the stack's invariants")
    .requiredOption("--seeds <a-b>", "a range of seeds, or one", parseSeeds)
    .option("--shard <i/n>", "play only every nth seed, from the ith", parseShard)
    .option("--out <folder>", "where shrunken scenarios go", ".")
    .option("--coverage", "list the states and transitions that were not reached")
    .addHelpText("after", examples("scil soak --seeds 1-1000", "scil soak --seeds 1-20000 --shard 2/8"))
    .action(async (options) => {
      invocation.exitStatus = await (await import("./commands/soak.js")).soak(options);
    });

  return program;
}

function declareCtl(program: Command): void {
  const ctl = program
    .command("ctl")
    .description("change a running lab, and return once its host has dealt with the change")
    .option("--control <socket>", "the lab's socket (default: $SCIL_CONTROL, which scil exec sets)")
    .addHelpText(
      "after",
      examples("scil ctl --control lab.sock pull boot", "scil ctl inject db bad-blocks lba=1000 count=8"),
    );
  const send = async (request: ControlRequest): Promise<void> =>
    (await import("./commands/ctl.js")).ctl(request, ctl.opts().control);
  const actions = {
    pull: "take a device out",
    insert: "put a pulled device back",
    clear: "take every fault off a device",
  };

  ctl
    .command("ls")
    .description("show the devices that the lab has now")
    .option("--json", "print a flat list as JSON")
    .addHelpText("after", examples("scil ctl ls --json"))
    .action(({ json = false }) => send({ action: "ls", json }));
  for (const action of ["pull", "insert", "clear"] as const) {
    ctl
      .command(`${action} <name>`)
      .description(actions[action])
      .addHelpText("after", examples(`scil ctl ${action} boot`))
      .action((name) => send({ action, name }));
  }
  ctl
    .command("inject <name> <kind> [key=value...]")
    .description("add a fault to a device; an unknown kind or key lists the valid ones")
    .addHelpText(
      "after",
      examples("scil ctl inject boot smart-failing", "scil ctl inject db bad-blocks lba=1000 count=8"),
    )
    .action(async (name, kind, settings) => {
      await send({ action: "inject", name, fault: (await import("./commands/ctl.js")).parseFault(kind, settings) });
    });
}

function seed(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0.");
}

const MAX_SECONDS = 1_000_000;

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= MAX_SECONDS) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0, up to ${MAX_SECONDS}.`);
}

function examples(...commands: string[]): string {
  return `\nExample:\n${commands.map((command) => `  $ ${command}`).join("\n")}`;
}

function asOneLine(commanderError: string): string {
  return commanderError
    .trim()
    .replace(/^error:/, "scil:")
    .replaceAll("\n", " ");
}
