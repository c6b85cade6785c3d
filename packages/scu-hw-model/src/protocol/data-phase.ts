import type { DataMover } from "@scil/sas-wire";
import { Completion } from "../abi/completion-codes.js";
import type { TaskBuffer } from "../task/task-buffer.js";

/** Moves one data phase of SSP or STP. Returns GOOD, or the completion that ends the task. */
export function moveData(
  buffer: TaskBuffer,
  direction: "in" | "out",
  offset: number,
  lengthBytes: number,
  mover: DataMover,
): number {
  if (offset !== buffer.movedBytes) return Completion.OFFSET_ERROR;
  if (offset + lengthBytes > buffer.lengthBytes) return Completion.EXCESS_DATA;
  return buffer.move(lengthBytes, mover, direction === "in" ? "write" : "read")
    ? Completion.GOOD
    : Completion.DMA_ERROR;
}
