import { writeReadWriteCdb } from "@scil/sas-wire";
import { onTestFinished } from "vitest";
import { type IscsiOptions, serveIscsi } from "../index.js";
import { Initiator, TARGET } from "./initiator.js";
import { RamUnit } from "./ram-unit.js";

/** A server on loopback with one RAM disk, closed when the test ends. */
export async function startRig(options: Partial<IscsiOptions> = {}, unit = new RamUnit()) {
  const errors: Error[] = [];
  const targets = [{ name: TARGET, unit }];
  const server = await serveIscsi({ port: 0, targets, onError: (error) => errors.push(error), ...options });
  const clients: Initiator[] = [];
  onTestFinished(() => {
    for (const client of clients) client.socket.destroy();
    unit.release();
    return server.close();
  });
  const connect = () => {
    const client = new Initiator(server.address.port);
    clients.push(client);
    return client;
  };
  const login = async (keys: Parameters<Initiator["login"]>[0] = {}) => {
    const client = connect();
    const { loginStatus } = await client.login(keys);
    if (loginStatus !== 0) throw new Error(`login failed with status ${loginStatus.toString(16)}`);
    return client;
  };
  return { server, unit, errors, connect, login };
}

export function blockCdb(operation: "read" | "write", lba: number, blocks: number): Uint8Array {
  const cdb = new Uint8Array(16);
  writeReadWriteCdb(cdb, operation, lba, blocks, false);
  return cdb;
}

/** Bytes that differ from block to block. */
export function pattern(lengthBytes: number): Buffer {
  return Buffer.from(Uint8Array.from({ length: lengthBytes }, (_, index) => (index % 251) + 1));
}
