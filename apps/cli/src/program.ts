import { createRequire } from "node:module";
import { Command, InvalidArgumentError } from "commander";

const TOPOLOGY_HELP = "a YAML or JSON topology file (default: the built-in topology)";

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
    .option("--listen <host:port>", "a loopback address; port 0 picks a free port", "127.0.0.1:3260")
    .addHelpText(
      "after",
      examples("scil serve shelf.yaml --listen 127.0.0.1:3260", "iscsi-ls -s iscsi://127.0.0.1:3260"),
    )
    .action(async (topology, options) => (await import("./commands/serve.js")).serve(topology, options));

  program
    .command("linux")
    .description("boot Linux, whose own isci driver takes the controller; give a shell, or run one command")
    .usage("[options] [topology] [-- command...]")
    .argument("[topology]", TOPOLOGY_HELP)
    .option("--kernel <bzImage>", "a 32-bit x86 kernel to boot in place of Debian's")
    .option("--initrd <file>", "an initrd whose /lib/modules takes the place of Debian's")
    .option("--kernel-log", "show the kernel's log on standard error")
    .option("--timeout <seconds>", "for the guest to start, and for the command", seconds, 600)
    .addHelpText("after", examples("scil linux shelf.yaml", "scil linux -- smartctl -i /dev/scil/boot"))
    .action(async (topology, options) => {
      invocation.exitStatus = await (await import("./commands/linux.js")).linux(topology, invocation.command, options);
    });

  return program;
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
