import { once } from "node:events";
import { type AddressInfo, createServer, isIP } from "node:net";
import { Connection } from "./connection/connection.js";
import { Limit } from "./limits.js";
import { type ChapCredentials, checkChapCredentials } from "./login/credentials.js";
import { isLoopback } from "./login/loopback.js";
import { Portal } from "./portal.js";
import type { IscsiTarget } from "./target/target.js";

const MAX_CONNECTIONS = 32_768;

/** What to serve, and where. */
export interface IscsiOptions {
  /** An IP address, or "localhost". Default 127.0.0.1. Any but a loopback address needs `chap` or `open`. */
  readonly host?: string | undefined;
  /** Default 3260; 0 picks a free port. */
  readonly port?: number | undefined;
  readonly targets: readonly IscsiTarget[];
  /** Makes every login authenticate. */
  readonly chap?: ChapCredentials | undefined;
  /** Allows any address without `chap`: whoever reaches it can write to every target. */
  readonly open?: boolean | undefined;
  /** Default 2048. Further connections are closed as they arrive. */
  readonly maxConnections?: number | undefined;
  /** Told, in one line, why a client was refused or dropped. The server carries on. */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** A listening server. */
export interface IscsiServer {
  readonly address: { readonly host: string; readonly port: number };
  /** Stops listening, drops every client, and waits up to five seconds for the commands inside logical units. */
  close(): Promise<void>;
}

/** Serves each logical unit as LUN 0 of its own target. Rejects with Node's error if it cannot listen. */
export async function serveIscsi(options: IscsiOptions): Promise<IscsiServer> {
  const host = permittedHost(options);
  const { chap, port = 3260, maxConnections = Limit.connections, onError = () => {} } = options;
  if (!Number.isInteger(maxConnections) || maxConnections < 1 || maxConnections > MAX_CONNECTIONS) {
    throw new RangeError(`maxConnections must be a whole number from 1 to ${MAX_CONNECTIONS}, not ${maxConnections}`);
  }
  if (chap) checkChapCredentials(chap);
  const portal = new Portal(options.targets, onError, chap);
  const connections = new Set<Connection>();

  const server = createServer({ noDelay: true }, (socket) => {
    if (connections.size >= maxConnections) {
      socket.destroy();
      onError(new Error(`refused a connection: the limit of ${maxConnections} is reached`));
      return;
    }
    const connection = new Connection(socket, portal);
    connections.add(connection);
    void connection.ended.then(() => connections.delete(connection));
  });
  await once(server.listen({ host, port }), "listening");
  server.on("error", onError);

  async function shutDown(): Promise<void> {
    const stopped = new Promise((resolve) => server.close(resolve));
    for (const connection of connections) connection.destroy();
    await waitAtMost(Limit.shutdownMs, Promise.all([stopped, ...[...connections].map(({ ended }) => ended)]));
  }

  // A listening TCP server's address is neither null nor a path.
  const bound = server.address() as AddressInfo;
  let closing: Promise<void> | undefined;
  return { address: { host: bound.address, port: bound.port }, close: () => (closing ??= shutDown()) };
}

/** No name is looked up, so the address that is judged is the address that is bound. */
function permittedHost({ host = "localhost", chap, open }: IscsiOptions): string {
  if (host === "localhost") return "127.0.0.1";
  if (!isIP(host)) throw new RangeError(`host must be an IP address or "localhost", not ${JSON.stringify(host)}`);
  if (isLoopback(host) || chap || open === true) return host;
  throw new RangeError(`${host} is not a loopback address: set chap, or open to let anyone write to every target`);
}

function waitAtMost(limitMs: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, limitMs);
    void work.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
