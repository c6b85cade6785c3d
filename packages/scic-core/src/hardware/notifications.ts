import type { LinkRate } from "@scil/sas-wire";

export type LinkEvent =
  | { readonly kind: "speed"; readonly protocol: "sas" | "sata"; readonly rate: LinkRate }
  | { readonly kind: "sasDetected" | "sataHeld" | "sataDetected" | "linkFailed" | "hardResetSent" | "broadcast" };

export type NodeEvent = "posted" | "resumed" | "invalidated" | "TX" | "TX_RX";

/** An unsolicited frame, copied out of the queue and put in wire order. */
export interface Frame {
  readonly kind: "address" | "ssp" | "fis" | "smp";
  readonly phyIndex: number;
  /** Undefined for a frame that belongs to the link and not to a device. */
  readonly nodeIndex: number | undefined;
  /** The tag in an SSP frame's header. */
  readonly tag: number;
  /** For SSP the information unit, and otherwise the whole frame, padded to the size of a frame buffer. */
  readonly bytes: Uint8Array;
  readonly damaged: boolean;
}

/** The completion queue's entries, decoded. */
export interface CompletionHandler {
  taskCompleted(taskIndex: number, code: number): void;
  linkEvent(phyIndex: number, event: LinkEvent): void;
  nodeEvent(nodeIndex: number, event: NodeEvent | "nexusLost"): void;
  frameReceived(frame: Frame): void;
  fail(reason: string): void;
}
