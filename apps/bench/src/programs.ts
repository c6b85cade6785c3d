import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Debian keeps tgt off an ordinary user's PATH. */
export const ENV: NodeJS.ProcessEnv = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

export async function run(program: string, args: readonly string[], env: NodeJS.ProcessEnv = ENV): Promise<string> {
  return (await promisify(execFile)(program, args, { env })).stdout;
}

export function isInstalled(program: string): Promise<boolean> {
  return succeeds(run("which", [program]));
}

export function succeeds(output: Promise<string>): Promise<boolean> {
  return output.then(
    () => true,
    () => false,
  );
}

/** The last number that the pattern finds in a program's output. */
export function figureIn(output: string, pattern: RegExp): number {
  const figure = Number([...output.matchAll(pattern)].at(-1)?.[1]);
  if (!(figure > 0)) throw new Error(`no figure in: ${output.slice(-200)}`);
  return figure;
}
