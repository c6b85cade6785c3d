import { createServer, type Server, type Socket } from "node:net";
import { constants } from "node:os";
import type { DeviceNodes } from "./device-nodes.js";
import { answerDiskIoctl } from "./disk-ioctls.js";
import {
  buildReply,
  type IoctlReply,
  type IoctlRequest,
  parseRequest,
  REQUEST_HEADER_BYTES,
  requestBytes,
} from "./ioctl-protocol.js";
import { answerScsi, answerSmp } from "./sg-io.js";

/** Each is one ioctl in progress. Past this many, an ioctl fails with ENODEV. */
const MAX_CONNECTIONS = 4096;

/** Answers the ioctls that the preloaded library forwards. */
export function createIoctlServer(nodes: DeviceNodes): Server {
  const server = createServer((socket) => {
    // A caller that has died needs no answer.
    socket.on("error", () => {});
    readRequest(socket, async (request) => {
      const startMs = performance.now();
      const reply = await answer(nodes, request);
      socket.end(buildReply(reply, performance.now() - startMs));
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  return server;
}

async function answer(nodes: DeviceNodes, request: IoctlRequest): Promise<IoctlReply> {
  const device = nodes.deviceWith(request.node);
  if (!device) return { error: constants.errno.ENODEV };
  if (request.kind === "other") return answerDiskIoctl(device, request.code, request.out);
  // Like a bsg node, an expander's takes SMP and nothing else.
  if (request.kind !== (device.type === "expander" ? "smp" : "scsi")) return { error: constants.errno.EINVAL };
  return request.kind === "smp" ? answerSmp(device, request) : answerScsi(device, request);
}

function readRequest(socket: Socket, receive: (request: IoctlRequest) => void): void {
  const chunks: Buffer[] = [];
  let received = 0;
  let expected: number | undefined;
  socket.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    received += chunk.length;
    if (received < REQUEST_HEADER_BYTES) return;
    expected ??= requestBytes(Buffer.concat(chunks, REQUEST_HEADER_BYTES));
    if (expected === undefined || received > expected) socket.destroy();
    else if (received === expected) receive(parseRequest(Buffer.concat(chunks.splice(0))));
  });
}
