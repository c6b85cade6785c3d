import { createRequire } from "node:module";
import { Command } from "commander";

const TOPOLOGY_HELP = "a YAML or JSON topology file (default: the built-in topology)";

/** Declares the command line. A command's code is loaded only when it runs, so that the others cost it nothing. */
export function createProgram(): Command {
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

  return program;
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
