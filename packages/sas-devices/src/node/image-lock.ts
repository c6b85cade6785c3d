import { spawnSync } from "node:child_process";
import { fstatSync, readdirSync, readFileSync } from "node:fs";

const LOCK_TIMEOUT_MS = 20_000;
const HELD_STATUS = 1;

/**
 * Takes flock(2) on an open image, and returns who is in the way, if anyone is. Node has no such call, so the flock
 * program makes it on the descriptor. The lock belongs to the open file: it outlasts that program, and the kernel ends
 * it with this process, however that dies. Where there is no such program, or no locking, the image goes unlocked.
 */
export function lockImage(descriptor: number, readOnly: boolean): string | undefined {
  const { status, stderr } = spawnSync("flock", ["-n", readOnly ? "-s" : "-x", "3"], {
    stdio: ["ignore", "ignore", "pipe", descriptor],
    timeout: LOCK_TIMEOUT_MS,
  });
  // BusyBox's has the same status for every failure, but is silent only about this one.
  return status === HELD_STATUS && stderr.length === 0 ? describeHolder(descriptor) : undefined;
}

/** /proc/locks would name the flock program, which has gone; the holder is the process that has the locked descriptor. */
function describeHolder(descriptor: number): string {
  const lockLine = new RegExp(`^lock:.* FLOCK .*:${fstatSync(descriptor, { bigint: true }).ino} `, "m");
  const holds = (pid: string): boolean =>
    list(`/proc/${pid}/fdinfo`).some((entry) => lockLine.test(read(`/proc/${pid}/fdinfo/${entry}`)));
  if (holds("self")) return `another disk of this process (${process.pid})`;
  const pid = list("/proc").find((entry) => /^\d+$/.test(entry) && holds(entry));
  return pid
    ? `process ${pid} (${read(`/proc/${pid}/comm`).trim()})`
    : "a process of another user, container or machine";
}

/** A process may end, or be another user's. */
function list(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function read(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
