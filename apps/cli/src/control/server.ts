import { createServer } from "node:net";
import { type Fault, InputError } from "@scil/lab";
import { listenPrivately } from "../private-socket.js";
import { type ControlReply, MAX_REQUEST_BYTES } from "./protocol.js";

/** A running lab, whichever driver it has. */
export interface Controlled {
  readonly devices: {
    pull(name: string): unknown;
    insert(name: string): unknown;
    inject(name: string, fault: Fault): void;
    clear(name: string): void;
  };
  /** Resolves once the driver has dealt with a change. */
  settled(): Promise<unknown>;
  list(json: boolean): string;
}

const MAX_CONNECTIONS = 256;
const REQUEST_TIMEOUT_MS = 10_000;

/** Serves `scil ctl` at a path, if one is given. Resolves with the function that stops it. */
export async function serveControl(path: string | undefined, lab: Controlled): Promise<() => void> {
  if (path === undefined) return () => {};
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    let text = "";
    socket.setEncoding("utf8").setTimeout(REQUEST_TIMEOUT_MS, () => socket.destroy());
    // A client that has gone needs no answer.
    socket.on("error", () => {});
    socket.on("data", (part: string) => {
      text += part;
      if (text.length > MAX_REQUEST_BYTES) socket.destroy();
    });
    socket.on("end", async () => socket.setTimeout(0).end(JSON.stringify(await answer(lab, text))));
  });
  server.maxConnections = MAX_CONNECTIONS;
  return listenPrivately(server, path);
}

async function answer(lab: Controlled, text: string): Promise<ControlReply> {
  try {
    // The lab checks names and faults itself.
    const { action, name, json, fault }: { action: unknown; name: string; json: boolean; fault: Fault } =
      JSON.parse(text);
    if (action === "ls") return { output: lab.list(json) };
    if (action === "inject") lab.devices.inject(String(name), fault);
    else if (action === "pull" || action === "insert" || action === "clear") await lab.devices[action](String(name));
    else return { error: "the lab does not know this request" };
    await lab.settled();
    return { output: "" };
  } catch (error) {
    if (error instanceof InputError) return { error: error.reason };
    return { error: error instanceof Error ? error.message : String(error) };
  }
}
