import { basename, delimiter, dirname, relative } from "node:path";

/** The words with which the user's shell would start this scil again. */
export function ownCommand(script: string, { PATH = "", INIT_CWD = process.cwd() }: NodeJS.ProcessEnv): string {
  const folder = dirname(script);
  // npm and npx put .bin on the path only while they run, and INIT_CWD is where they were started.
  if (PATH.split(delimiter).includes(folder) && basename(folder) !== ".bin") return basename(script);
  const fromHere = relative(INIT_CWD, script);
  const path = fromHere.startsWith("..") ? script : fromHere;
  return `node ${/^[\w./@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}`;
}
