import { type Command, InvalidArgumentError, Option } from "commander";

const MAX_SECONDS = 1_000_000;

export const TOPOLOGY_ARGUMENT = ["[topology]", "a YAML or JSON topology file (default: the built-in one)"] as const;

export const CONTROL_OPTION = ["--control <socket>", "listen for scil ctl at this path", parsePath] as const;

export const JSON_OPTION = ["--json", "print a flat list as JSON"] as const;

/** None has an optional value, which would swallow the topology after it. */
export function addObserveOptions(command: Command, stream: "output" | "error"): void {
  command
    .optionsGroup("Watching the run (each --trace-* implies --trace):")
    .option("--report <file.html>", "write a page with a timeline and every command decoded", parsePath)
    .option("--trace", `print each event on standard ${stream}`)
    .option("--trace-file <file>", "write the trace to a file instead", parsePath)
    .addOption(new Option("--trace-format <format>", "readable lines, or JSON Lines").choices(["text", "jsonl"]))
    .option("--trace-all", "also trace the state changes that every request makes");
}

/** In `--report --trace`, the path was forgotten, and the next flag would become a file's name. */
export function parsePath(text: string): string {
  if (/^[^-]/.test(text)) return text;
  throw new InvalidArgumentError("It must be a path; put ./ before one that begins with a dash.");
}

export function parseSeed(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0.");
}

export function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= MAX_SECONDS) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0, up to ${MAX_SECONDS}.`);
}
