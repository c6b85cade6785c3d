/** Turns what arrives on a cable into unsolicited frames. */
import { FisBytes, getBe32, getLe32 } from "@scil/sas-wire";
import { encodeSspTag, SspFrame, TaskProtocol } from "../abi/task-context.js";
import { encodeFrameControl, FRAME_BUFFER_BYTES } from "../abi/unsolicited-frame.js";
import type { Frame } from "../queues/frame-queue.js";

/** At most one frame buffer's worth of dwords, with the last padded by zeroes. `get` gives the byte order. */
export function dwordsOf(bytes: Uint8Array, get: (bytes: Uint8Array, at: number) => number, start = 0): number[] {
  const end = Math.min(bytes.length, start + FRAME_BUFFER_BYTES);
  const dwords: number[] = [];
  for (let at = start; at < end; at += 4) dwords.push(get(bytes, at));
  return dwords;
}

/** A long Data FIS takes several slots, each of which repeats its first dword. */
export function fisFrames(phy: number, node: number, fis: Uint8Array): Frame[] {
  const header = [encodeFrameControl(TaskProtocol.STP), getLe32(fis, 0)];
  const frames: Frame[] = [];
  let start: number = FisBytes.DATA_HEADER;
  do {
    frames.push({ phy, node, header, buffer: dwordsOf(fis, getLe32, start) });
    start += FRAME_BUFFER_BYTES;
  } while (start < fis.length);
  return frames;
}

export function damagedFis(phy: number, node: number): Frame {
  return { phy, node, header: [encodeFrameControl(TaskProtocol.STP)], buffer: [], damaged: true };
}

export function sspResponseFrame(phy: number, node: number, tag: number, unit: Uint8Array): Frame {
  const header = [encodeFrameControl(TaskProtocol.SSP), SspFrame.RESPONSE, 0, 0, 0, encodeSspTag(tag)];
  return { phy, node, header, buffer: dwordsOf(unit, getBe32) };
}

/** The slot does not record a length, so zeroes follow the response: a driver copies as much as it has room for. */
export function smpResponseFrame(phy: number, node: number, response: Uint8Array): Frame {
  const buffer = dwordsOf(response, getBe32, 4);
  while (buffer.length < FRAME_BUFFER_BYTES / 4) buffer.push(0);
  return { phy, node, header: [encodeFrameControl(TaskProtocol.SMP), getBe32(response, 0)], buffer };
}
