import { MessageChannel } from "node:worker_threads";

/** Smaller chunks add up too slowly to matter. */
const WORTHWHILE_BYTES = 16 * 1024;

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Frees a chunk that a socket has read, by transferring it to a closed port. Left to the collector, the chunks of a
 * stream of writes set off a full collection several times a second.
 */
export function freeChunk({ buffer, length }: Uint8Array): void {
  const ownsBuffer = buffer instanceof ArrayBuffer && buffer.byteLength === length;
  if (ownsBuffer && length >= WORTHWHILE_BYTES) nowhere.postMessage(undefined, [buffer]);
}
