import { isIP, isIPv6 } from "node:net";
import { isLoopback } from "@scil/iscsi-target";
import { ExitStatus, Failure } from "./failure.js";

export interface ListenAddress {
  readonly host: string;
  readonly port: number;
}

const MAX_PORT = 65535;

/** Reads `HOST:PORT` or `[IPV6]:PORT`. No name is looked up, so what passes for loopback really is. */
export function parseListenAddress(text: string, { mayBeRemote = false } = {}): ListenAddress {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:[\]]+)):(\d{1,5})$/.exec(text) ?? [];
  const host = plain?.toLowerCase() === "localhost" ? "127.0.0.1" : (bracketed ?? plain);
  if (host === undefined || Number(port) > MAX_PORT) {
    const expected = `HOST:PORT with a port from 0 to ${MAX_PORT}, as in 127.0.0.1:3260 or [::1]:0`;
    throw new Failure(`--listen takes ${expected}, not ${JSON.stringify(text)}`, ExitStatus.BAD_USAGE);
  }
  if (!mayBeRemote && !isLoopback(host)) {
    const remedy = "require CHAP with --chap-file, or pass --open to let anyone write to every disk";
    throw new Failure(`${JSON.stringify(host)} is not a loopback address; ${remedy}`, ExitStatus.BAD_USAGE);
  }
  if (!isIP(host)) {
    throw new Failure(`--listen takes an IP address or localhost, not ${JSON.stringify(host)}`, ExitStatus.BAD_USAGE);
  }
  return { host, port: Number(port) };
}

/** As in a URL. */
export function formatListenAddress({ host, port }: ListenAddress): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}
