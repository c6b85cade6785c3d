import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { ENV, figureIn, run, succeeds } from "./programs.js";

export const SCIL: string = fileURLToPath(new URL("../../cli/bin/scil.js", import.meta.url));
const TGT_NAME = "iqn.2026-12.local.scil:tgt";
const TGT_START_TRIES = 50;

/** An iSCSI target on loopback, in a process of its own. */
export interface Target {
  readonly url: string;
  readonly pid: number;
  stop(): Promise<void>;
}

function targetOf(child: ChildProcess, url: string, signal: NodeJS.Signals): Target {
  const ended = once(child, "close");
  return {
    url,
    pid: child.pid ?? 0,
    async stop(): Promise<void> {
      child.kill(signal);
      await ended;
    },
  };
}

export async function startScil(type: string, image: string): Promise<Target> {
  const topology = join(dirname(image), "topology.json");
  writeFileSync(topology, JSON.stringify({ devices: [{ name: "disk", type, image }] }));
  const child = spawn(process.execPath, [SCIL, "serve", topology, "--listen", "127.0.0.1:0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let url = "";
  for await (const line of createInterface(child.stdout)) {
    if (line === "ready") return targetOf(child, url, "SIGTERM");
    url = line;
  }
  throw new Error("scil serve did not start");
}

/** With a control socket of its own, so that a tgt that the machine runs is left alone. */
export async function startTgt(image: string): Promise<Target> {
  const env = { ...ENV, TGT_IPC_SOCKET: join(dirname(image), "tgt") };
  const portal = `127.0.0.1:${await freePort()}`;
  const child = spawn("tgtd", ["--foreground", "--iscsi", `portal=${portal}`], { env, stdio: "ignore" });
  const target = targetOf(child, `iscsi://${portal}/${TGT_NAME}/1`, "SIGKILL");
  const administer = (...args: string[]): Promise<string> =>
    run("tgtadm", ["--lld", "iscsi", "--tid", "1", ...args], env);
  const create = (): Promise<string> => administer("--mode", "target", "--op", "new", "--targetname", TGT_NAME);
  try {
    for (let tries = 1; !(await succeeds(create())); tries++) {
      if (tries === TGT_START_TRIES) throw new Error("tgtd did not start; it may need root");
      await sleep(100);
    }
    await administer("--mode", "logicalunit", "--op", "new", "--lun", "1", "--backing-store", image);
    await administer("--mode", "target", "--op", "bind", "--initiator-address", "ALL");
    return target;
  } catch (error) {
    await target.stop();
    throw error;
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const address = server.address();
  await once(server.close(), "close");
  if (address === null || typeof address === "string") throw new Error("no port is free");
  return address.port;
}

export function residentMiB({ pid }: Target): number {
  return figureIn(readFileSync(`/proc/${pid}/status`, "utf8"), /VmRSS:\s+(\d+)/g) / 1024;
}
