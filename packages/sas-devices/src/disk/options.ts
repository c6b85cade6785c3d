import type { LinkRate } from "@scil/sas-wire";
import type { Clock, Logger, Random } from "@scil/sci-base";
import type { Medium } from "../media/medium.js";

/** What every kind of disk is made from. */
export interface DiskOptions {
  /** The subject of the disk's log entries. */
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  /** The disk's only source of chance. */
  readonly random: Random;
  /** Bytes after its last whole block are not used. */
  readonly medium: Medium;
  /** Bytes in a logical block: a multiple of 8 from 512 (the default) to 8192. */
  readonly blockSize?: number | undefined;
  /** Makes the disk refuse every command that would change its blocks. */
  readonly readOnly?: boolean | undefined;
  readonly model?: string | undefined;
  /** By default, made from the disk's address. */
  readonly serial?: string | undefined;
  readonly firmware?: string | undefined;
  /** Its fastest rate. The default is 6 Gb/s, and 1.5 for a CD-ROM drive. */
  readonly linkRate?: LinkRate | undefined;
  /** How long each command takes. At 0, the default, it is answered inside the call that delivers it. */
  readonly latencyMs?: number | undefined;
}

/** The text that a disk reports about itself. */
export interface Nameplate {
  readonly model: string;
  readonly serial: string;
  readonly firmware: string;
}

export const ROTATION_RATE_RPM = 7200;
/** SCSI and ATA share this code. */
export const FORM_FACTOR_3_5_INCH = 2;

export function nameplateOf(options: DiskOptions, defaultModel: string, address: string): Nameplate {
  return {
    model: options.model ?? defaultModel,
    serial: options.serial ?? `SC${address.slice(-10).toUpperCase()}`,
    firmware: options.firmware ?? "0001",
  };
}

/** Returns the address in lower case. */
export function checkAddress(diskName: string, key: string, address: string): string {
  if (!/^[0-9a-f]{16}$/i.test(address))
    throw new RangeError(`${diskName}: ${key} is 16 hexadecimal digits, not "${address}"`);
  return address.toLowerCase();
}

export function latencyOf({ name, latencyMs = 0 }: DiskOptions): number {
  if (!Number.isFinite(latencyMs) || latencyMs < 0)
    throw new RangeError(`${name}: latencyMs is a number from 0, not ${latencyMs}`);
  return latencyMs;
}
