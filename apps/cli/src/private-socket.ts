import { once } from "node:events";
import { existsSync, lstatSync, unlinkSync } from "node:fs";
import { connect, type Server, type Socket } from "node:net";
import { dirname, resolve } from "node:path";
import { ExitStatus, Failure } from "./failure.js";
import { causeOf } from "./system-error.js";

/** The shortest limit among the systems that Node runs on, less the final NUL. */
export const MAX_SOCKET_PATH_BYTES = 103;
const BACKLOG = 4096;

/** Listens on a Unix socket that only its owner can open. Resolves with the function that closes it. */
export async function listenPrivately(server: Server, given: string): Promise<() => void> {
  const path = socketPath(given);
  // Node would report a missing folder as EACCES.
  if (!existsSync(`${dirname(path)}/`))
    throw new Failure(`cannot listen on ${given}: no such directory`, ExitStatus.BAD_USAGE);
  if (await isAbandoned(path)) unlinkSync(path);
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  // The socket is made inside this call, so there is no moment at which its mode is wider.
  const umask = process.umask(0o177);
  server.listen({ path, backlog: BACKLOG });
  process.umask(umask);
  await once(server, "listening").catch((error: NodeJS.ErrnoException) => {
    throw new Failure(`cannot listen on ${given}: ${error.code === "EADDRINUSE" ? "it is in use" : causeOf(error)}`);
  });
  return () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
}

/** Absolute, so that a name such as 3260 is never taken for a port. */
export function socketPath(given: string): string {
  const path = [resolve(given), `./${given}`].find((form) => Buffer.byteLength(form) <= MAX_SOCKET_PATH_BYTES);
  if (!path)
    throw new Failure(`${given}: a socket's path has at most ${MAX_SOCKET_PATH_BYTES} bytes`, ExitStatus.BAD_USAGE);
  return path;
}

/** Whether the path is a socket that a killed process left behind. */
async function isAbandoned(path: string): Promise<boolean> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return false;
  const probe = connect({ path });
  return once(probe, "connect")
    .then(
      () => false,
      (error: NodeJS.ErrnoException) => error.code === "ECONNREFUSED",
    )
    .finally(() => probe.destroy());
}
