import { Completion } from "@scil/scu-hw-model/abi";
import type { CoreRequest } from "./request.js";

/** Records a completion code. If the silicon suspends the RNC after it, tells the RNC, and returns true. */
export function noteCompletion(request: CoreRequest, code: number): boolean {
  const { device } = request;
  request.completionCode = code;
  const suspension = request.format.suspensionAfter(code);
  if (suspension && device?.node.isReady) device.node.suspend("HARDWARE", suspension);
  return suspension !== undefined;
}

/** Ends a request whose task failed. No one knows what a SATA device is doing after any failure. */
export function failRequest(request: CoreRequest, code: number): void {
  const suspends = noteCompletion(request, code);
  request.end(suspends || request.takenFrom?.description.protocol === "stp" ? "RESET_REQUIRED" : "RETRY_REQUIRED");
}

/** A completion handler for a frame that is followed by another step. */
export function onceSent(next: (request: CoreRequest) => void): (request: CoreRequest, code: number) => void {
  return (request, code) => (code === Completion.GOOD ? next(request) : failRequest(request, code));
}
