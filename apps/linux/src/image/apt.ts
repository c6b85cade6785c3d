import { type ExecFileOptions, execFile } from "node:child_process";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { GuestError } from "../guest-error.js";

const TOOLS = ["busybox-static", "smartmontools", "sg3-utils", "smp-utils", "hdparm", "e2fsprogs"];
const KERNEL = "linux-image-686";
const STEP_TIMEOUT_MS = 20 * 60_000;
const NEEDS =
  "the guest is built from Debian 12's i386 packages, which needs apt-get, apt-cache and dpkg-deb. " +
  "On another distribution, set SCIL_APT_SOURCES to a sources.list for Debian 12, " +
  "or copy the cache folder from a machine that has built the guest";

/** How a build is watched, and ended early. */
export interface BuildOptions {
  progress(step: string): void;
  readonly signal: AbortSignal | undefined;
}

/** The folders into which the packages were unpacked. */
export interface Unpacked {
  /** The tools, with all that they depend on. */
  readonly tools: string;
  /** The kernel, its modules and the BIOS. */
  readonly boot: string;
}

/** Fetches and unpacks the guest's packages. All of apt's state is inside `folder`, so the host's is never touched. */
export async function fetchPackages(folder: string, { progress, signal }: BuildOptions): Promise<Unpacked> {
  const [archives, bootDebs] = [join(folder, "cache/archives"), join(folder, "boot-debs")];
  for (const path of [join(folder, "lists/partial"), join(archives, "partial"), bootDebs, join(folder, "empty")]) {
    await mkdir(path, { recursive: true });
  }
  const env = { ...process.env, LC_ALL: "C", APT_CONFIG: await writeConfiguration(folder) };
  const tool = (name: string, ...args: string[]): Promise<string> => run(name, args, { cwd: bootDebs, env, signal });

  progress("reading Debian's package lists");
  // One unreachable source makes this fail, though the rest may be enough. The next step tells.
  const updateFailure = await tool("apt-get", "update").then(
    () => undefined,
    (error: unknown) => error,
  );
  const depends = await tool("apt-cache", "depends", KERNEL).catch(() => "");
  const kernel = /Depends: (linux-image-\S+)/.exec(depends)?.[1];
  if (!kernel) throw updateFailure ?? new GuestError(`apt's sources have no ${KERNEL}: ${NEEDS}`);
  progress(`downloading ${TOOLS.join(", ")}`);
  await tool("apt-get", "install", "--download-only", "--yes", "--no-install-recommends", ...TOOLS);
  progress(`downloading ${kernel} and seabios`);
  await tool("apt-get", "download", kernel, "seabios");

  progress("unpacking");
  const unpacked = { tools: join(folder, "tools"), boot: join(folder, "boot") };
  for (const [debs, target] of [
    [archives, unpacked.tools],
    [bootDebs, unpacked.boot],
  ] as const) {
    for (const deb of await readdir(debs)) {
      if (deb.endsWith(".deb")) await tool("dpkg-deb", "--extract", join(debs, deb), target);
    }
  }
  return unpacked;
}

/** The host's own settings, such as its proxy, still apply, but not its hooks: they would refresh the host's caches. */
async function writeConfiguration(folder: string): Promise<string> {
  const sources = process.env.SCIL_APT_SOURCES;
  const settings = {
    "APT::Architecture": "i386",
    "APT::Architectures::": "i386",
    "Dir::State::lists": join(folder, "lists"),
    "Dir::State::status": join(folder, "status"),
    "Dir::State::extended_states": join(folder, "extended-states"),
    "Dir::Cache": join(folder, "cache"),
    "Dir::Log": folder,
    "Debug::NoLocking": "true",
    "Acquire::Languages": "none",
    "Acquire::Retries": "3",
    ...(sources && { "Dir::Etc::sourcelist": resolve(sources), "Dir::Etc::sourceparts": join(folder, "empty") }),
  };
  const cleared = ["APT::Update", "APT::Architectures", "Acquire::IndexTargets::deb::DEP-11"].map(
    (name) => `#clear ${name};`,
  );
  const [first, last] = [join(folder, "first.conf"), join(folder, "last.conf")];
  await writeFile(join(folder, "status"), "");
  await writeFile(
    last,
    [...cleared, ...Object.entries(settings).map(([name, value]) => `${name} "${value}";`), ""].join("\n"),
  );
  // apt reads its main file after the host's apt.conf.d, so that is where these settings win.
  await writeFile(first, `Dir::Etc::main "${last}";\n`);
  return first;
}

async function run(
  tool: string,
  args: string[],
  options: Pick<ExecFileOptions, "cwd" | "env" | "signal">,
): Promise<string> {
  try {
    return (await promisify(execFile)(tool, args, { ...options, timeout: STEP_TIMEOUT_MS })).stdout;
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if ("code" in error && error.code === "ENOENT") throw new GuestError(`${tool} is not installed: ${NEEDS}`);
    throw new GuestError(`${tool} ${args[0]} failed: ${error.message.trim().split("\n").at(-1)}`);
  }
}
