import type { OpenReject } from "@scil/sas-wire";

/** Which occasions a fault strikes on. With none of these, it strikes on every one. */
export interface Recurrence {
  /** Lets this many pass first. */
  readonly after?: number | undefined;
  /** Strikes this many times, and then ends. */
  readonly times?: number | undefined;
  /** Strikes by chance, from the disk's seeded generator. */
  readonly probability?: number | undefined;
}

/** Which commands a fault strikes on. */
export interface Trigger extends Recurrence {
  /** A SCSI operation code or ATA command code, or a name for all the reads, writes or flushes. */
  readonly opcode?: number | "read" | "write" | "flush" | undefined;
  /** Reads and writes that touch `count` blocks from here. */
  readonly lba?: number | undefined;
  /** The default is 1. */
  readonly count?: number | undefined;
}

/** Faults that change what one command does. */
export type CommandFault = Trigger &
  (
    | { readonly kind: "sense"; readonly key: number; readonly asc: number; readonly ascq?: number | undefined }
    | { readonly kind: "latency"; readonly ms: number }
    | { readonly kind: "busy" | "task-set-full" | "drop" | "crc-error" | "nak" | "underrun" | "corruption" }
  );

/** Faults that change the disk, once: at once, or when a command meets their trigger. */
export type StateFault = Trigger &
  (
    | { readonly kind: "bad-blocks"; readonly lba: number }
    | { readonly kind: "link-flap" | "power-loss"; readonly downMs?: number | undefined }
    | { readonly kind: "smart-failing" | "hang" }
  );

/** Faults that strike on something other than a command. */
export type ProtocolFault = Recurrence &
  (
    | { readonly kind: "open-reject"; readonly reason: OpenReject }
    | { readonly kind: "ignore-abort" | "missing-signature" | "no-sync" }
    /** With `hard`, not even a hard reset ends a hang. */
    | { readonly kind: "ignore-reset"; readonly hard?: boolean | undefined }
  );

/** Sets a SATA disk's SMART attribute, or adds one. What is left out stays as it is. */
export interface AttributeFault {
  readonly kind: "attribute";
  readonly id: number;
  readonly value?: number | undefined;
  readonly worst?: number | undefined;
  readonly threshold?: number | undefined;
  readonly raw?: number | undefined;
}

/** Faults that set what a disk reports of itself, at once. */
export type ReadingFault =
  | AttributeFault
  | { readonly kind: "temperature"; readonly celsius: number }
  | { readonly kind: "power-on-hours"; readonly hours: number };

/** Something that can be made to go wrong with a disk. */
export type DiskFault = CommandFault | StateFault | ProtocolFault | ReadingFault;
