import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { openLab } from "@scil/lab";
import { controlOf } from "../control/lab-control.js";
import { serveControl } from "../control/server.js";
import { DeviceNodes } from "../exec/device-nodes.js";
import { createIoctlServer } from "../exec/ioctl-server.js";
import { providePreloadLibrary } from "../exec/preload-library.js";
import { SignalRelay } from "../exec/signal-relay.js";
import { ExitStatus, Failure } from "../failure.js";
import { type ObserveFlags, type Observer, observe } from "../observe/observer.js";
import { listenPrivately } from "../private-socket.js";
import { causeOf } from "../system-error.js";

/** The statuses that a shell gives. */
const ShellStatus = { CANNOT_RUN: 126, NOT_FOUND: 127, SIGNAL: 128 } as const;
/** What fits in a socket's path and in LD_PRELOAD. */
const USABLE_TEMP_FOLDER = /^\/[^\s:]{0,64}$/;

/** `scil exec`: returns the command's status. */
export async function exec(
  topology: string | undefined,
  command: readonly string[],
  flags: ObserveFlags & { control?: string },
): Promise<number> {
  const [program, ...args] = command;
  if (!program) throw new Failure("give a command after --, as in: scil exec -- smartctl --scan", ExitStatus.BAD_USAGE);
  // Not the program's arguments: a report is passed around, and they may hold a secret.
  const title = `scil exec ${topology ? `${topology} ` : ""}-- ${program}`;
  return observe({ title, input: topology, clock: "wall" }, flags, async (observer) => {
    const folder = makeFolder();
    const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
    const relay = new SignalRelay(removeFolder);
    const status = await withLab(topology, folder, flags.control, observer, (env, onStart) =>
      run(program, args, env, (child) => {
        relay.relayTo(child);
        onStart();
      }),
    ).finally(removeFolder);
    observer.ended({ tone: status === 0 ? "passed" : "failed", text: `exit status ${status}` });
    return status;
  });
}

function makeFolder(): string {
  const parent = USABLE_TEMP_FOLDER.test(tmpdir()) ? tmpdir() : "/tmp";
  try {
    return mkdtempSync(join(parent, "scil-"));
  } catch (error) {
    throw new Failure(`cannot make a folder in ${parent}: ${causeOf(error)}; choose another with TMPDIR`);
  }
}

async function withLab(
  topology: string | undefined,
  folder: string,
  controlPath: string | undefined,
  observer: Observer,
  use: (env: NodeJS.ProcessEnv, onStart: () => void) => Promise<number>,
): Promise<number> {
  const cleanups: (() => unknown)[] = [];
  try {
    await providePreloadLibrary(join(folder, "preload.so"));
    const lab = await openLab(topology, observer.labOptions);
    cleanups.push(() => lab.close());
    const nodes = new DeviceNodes(folder, lab);
    const control = resolve(controlPath ?? join(folder, "control"));
    cleanups.push(lab.onChange((device) => nodes.update(device)));
    cleanups.push(await listenPrivately(createIoctlServer(nodes), join(folder, "ioctl")));
    cleanups.push(await serveControl(control, controlOf(lab)));
    return await use({ ...environmentIn(folder), SCIL_CONTROL: control }, () => observer.started(lab.devices));
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

function environmentIn(folder: string): NodeJS.ProcessEnv {
  const bin = join(folder, "bin");
  mkdirSync(bin);
  writeFileSync(join(bin, "scil"), '#!/bin/sh\nexec "$SCIL_NODE" "$SCIL_SCRIPT" "$@"\n', { mode: 0o755 });
  const { PATH = "/usr/bin:/bin", LD_PRELOAD } = process.env;
  return {
    ...process.env,
    // Debian keeps smartctl and hdparm off an ordinary user's path.
    PATH: [bin, PATH, "/usr/sbin", "/sbin"].join(delimiter),
    LD_PRELOAD: [join(folder, "preload.so"), ...(LD_PRELOAD ? [LD_PRELOAD] : [])].join(":"),
    SCIL_EXEC_FOLDER: folder,
    SCIL_NODE: process.execPath,
    SCIL_SCRIPT: process.argv[1],
  };
}

async function run(
  program: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
  onSpawn: (child: ChildProcess) => void,
): Promise<number> {
  let child: ChildProcess;
  try {
    // Node throws some failures to start, and emits the others.
    child = spawn(program, args, { env, stdio: "inherit" });
    await once(child, "spawn");
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ENOENT")
      throw new Failure(`${program}: command not found`, ShellStatus.NOT_FOUND);
    throw new Failure(`${program}: cannot be run: ${causeOf(error)}`, ShellStatus.CANNOT_RUN);
  }
  onSpawn(child);
  await once(child, "exit");
  return child.signalCode ? ShellStatus.SIGNAL + constants.signals[child.signalCode] : (child.exitCode ?? 0);
}
