import { createRequire } from "node:module";
import { Command } from "commander";
import { parseSeeds, parseShard } from "./soak/seeds.js";
import { declareCtl } from "./usage/ctl.js";
import { examples } from "./usage/examples.js";
import {
  addObserveOptions,
  CONTROL_OPTION,
  JSON_OPTION,
  parsePath,
  parseSeconds,
  parseSeed,
  TOPOLOGY_ARGUMENT,
} from "./usage/options.js";

/** What passes between `main` and the command that runs. */
export interface Invocation {
  /** The words after `--`, which are never scil's own. */
  readonly command: readonly string[];
  /** Whether a command's words could follow a `--`, and there is none. */
  readonly lacksSeparator: boolean;
  exitStatus: number;
}

/** Declares the command line. A command's code is loaded only when it runs, so that the others cost it nothing. */
export function createProgram(invocation: Invocation): Command {
  const { version }: { version: string } = createRequire(import.meta.url)("../package.json");
  const program = new Command("scil")
    .description("A SAS disk shelf in one process, for testing software that uses disks.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`${withHint(asOneLine(text), invocation)}\n`) })
    .addHelpText("after", examples("scil demo", "scil help exec"));

  const demo = program
    .command("demo")
    .description("bring up the built-in topology, do verified I/O, break things and show the recovery")
    .addHelpText("after", examples("scil demo", "scil demo --report demo.html"))
    .action(async (options) => (await import("./commands/demo.js")).demo(options));

  program
    .command("ls")
    .description("show what the host discovered")
    .argument(...TOPOLOGY_ARGUMENT)
    .option(...JSON_OPTION)
    .addHelpText(
      "after",
      examples(
        "scil ls",
        "echo 'devices: [{ name: bay, type: sata-disk, size: 8TB, count: 4 }]' > shelf.yaml",
        "scil ls shelf.yaml --json",
      ),
    )
    .action(async (topology, options) => (await import("./commands/ls.js")).ls(topology, options));

  const serve = program
    .command("serve")
    .description("serve each disk as an iSCSI target, until a signal stops it")
    .argument(...TOPOLOGY_ARGUMENT)
    .option(
      "--listen <host:port>",
      "where to serve; any but loopback needs CHAP or --open; port 0 picks a free port",
      "127.0.0.1:3260",
    )
    .option(
      "--chap-file <file>",
      "require CHAP, with SCIL_CHAP_USER and SCIL_CHAP_SECRET from here, not the environment",
      parsePath,
    )
    .option("--open", "allow any address without CHAP: whoever reaches it can write to every disk")
    .option(...CONTROL_OPTION)
    .addHelpText(
      "after",
      examples(
        "scil serve --listen 127.0.0.1:0",
        "scil serve --listen 127.0.0.1:0 --control lab.sock --report serve.html",
      ),
    )
    .action(async (topology, options) => (await import("./commands/serve.js")).serve(topology, options));

  const exec = program
    .command("exec")
    .description("run an unmodified program that sees each device as /dev/scil/NAME")
    .usage("[options] [topology] -- command...")
    .argument(...TOPOLOGY_ARGUMENT)
    .option(...CONTROL_OPTION)
    .addHelpText(
      "after",
      examples("scil exec -- smartctl -a /dev/scil/boot", "scil exec --report exec.html -- smartctl -H /dev/scil/db"),
    )
    .action(async (topology, options) => {
      invocation.exitStatus = await (await import("./commands/exec.js")).exec(topology, invocation.command, options);
    });

  declareCtl(program);

  program
    .command("linux")
    .description("boot Linux, whose own isci driver takes the controller; give a shell, or run one command")
    .usage("[options] [topology] [-- command...]")
    .argument(...TOPOLOGY_ARGUMENT)
    .option("--kernel <file>", "a 32-bit x86 bzImage to boot in place of Debian's", parsePath)
    .option("--initrd <file>", "an initrd whose /lib/modules takes the place of Debian's", parsePath)
    .option(...CONTROL_OPTION)
    .option("--kernel-log", "show the kernel's log on standard error")
    .option("--timeout <seconds>", "how long the guest may take to start, and then the command", parseSeconds, 600)
    .addHelpText("after", examples("scil linux", "scil linux -- smartctl -i /dev/scil/boot"))
    .action(async (topology, options) => {
      invocation.exitStatus = await (await import("./commands/linux.js")).linux(topology, invocation.command, options);
    });

  const run = program
    .command("run")
    .description("play a scenario's timed I/O, faults and expectations")
    .argument("<scenario>", "a YAML or JSON scenario file")
    .option("--seed <number>", "the source of all chance, in place of the scenario's own", parseSeed)
    .addHelpText(
      "after",
      examples(
        "echo 'steps: [{ do: pull, device: db }, { do: read, device: db, expect: gone }]' > pull.yaml",
        "scil run pull.yaml --trace",
        "scil run pull.yaml --seed 7 --report pull.html",
      ),
    )
    .action(async (scenario, options) => {
      invocation.exitStatus = await (await import("./commands/run.js")).run(scenario, options);
    });

  program
    .command("soak")
    .description("play random topologies, loads and faults on every core, and check the stack's invariants")
    .requiredOption("--seeds <a-b>", "a range of seeds, or one", parseSeeds)
    .option("--shard <i/n>", "play only every nth seed, from the ith", parseShard)
    .option("--out <folder>", "where to write a scenario that replays each failure", parsePath, ".")
    .option("--coverage", "list the states and transitions that were not reached")
    .addHelpText("after", examples("scil soak --seeds 1-4", "scil soak --seeds 1-32 --shard 2/8 --coverage"))
    .action(async (options) => {
      invocation.exitStatus = await (await import("./commands/soak.js")).soak(options);
    });

  for (const command of [demo, run]) addObserveOptions(command, "output");
  for (const command of [serve, exec]) addObserveOptions(command, "error");
  return program;
}

function asOneLine(commanderError: string): string {
  return commanderError
    .trim()
    .replace(/^error:/, "scil:")
    .replaceAll("\n", " ");
}

/** Without `--`, a command's words are taken for scil's own, and the complaint alone would not say why. */
function withHint(line: string, { lacksSeparator }: Invocation): string {
  const isStrayWord = /^scil: (unknown option|too many arguments)/.test(line) && !line.includes("Did you mean");
  return lacksSeparator && isStrayWord ? `${line.replace(/\.$/, "")}; put -- before the command to run` : line;
}
