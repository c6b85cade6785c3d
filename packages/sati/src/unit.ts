import {
  AtaSignature,
  FisBytes,
  fisSignature,
  hasPacketSignature,
  type SenseData,
  type SenseFormat,
  writeSignatureFis,
} from "@scil/sas-wire";
import { Drive } from "./drive.js";
import type { TranslatorOptions } from "./options.js";
import type { PacketDevice } from "./packet-device.js";

/** A power condition that START STOP UNIT can ask for. */
export type Power = "active" | "idle" | "standby" | "stopped";

/** The state of the logical unit that stands for one drive, shared by all its translations. */
export class Unit {
  readonly options: TranslatorOptions;
  readonly signature: Uint8Array = new Uint8Array(FisBytes.REGISTER);
  /** Undefined until a translation fetches IDENTIFY data, and again after a reset. */
  drive: Drive | undefined;
  /** Outlives a reset that brings no signature. */
  kind: "unknown" | "disk" | "packet" = "unknown";
  /** What a packet device has in place of `drive`. */
  packetDevice: PacketDevice | undefined;
  /** The drive as the first MODE SENSE or SELECT since a reset found it, which gives the pages their defaults. */
  modeDefaults: Drive | undefined;
  /** The Control page's D_SENSE. */
  wantsDescriptorSense = false;
  /** As MODE SELECT left it, since ATA has no way to read the standby timer back. */
  powerConditionPage: Uint8Array | undefined;
  /** What START STOP UNIT last asked for. The drive leaves "idle" and "standby" by itself. */
  power: Power = "active";
  /** Outlives a reset, for the sake of queued commands that were translated before it. */
  queueDepth = 0;
  /** How the last ATA PASS-THROUGH ended. */
  lastRegisters: Uint8Array | undefined;

  constructor(options: TranslatorOptions) {
    this.options = options;
    writeSignatureFis(this.signature, AtaSignature.DISK);
  }

  get isStopped(): boolean {
    return this.power === "stopped";
  }

  learnPacketKind(): void {
    this.kind = "packet";
    this.queueDepth = 0;
    writeSignatureFis(this.signature, AtaSignature.PACKET);
  }

  learn(identifyData: Uint8Array): Drive {
    this.kind = "disk";
    this.drive = new Drive(identifyData, this.options, fisSignature(this.signature));
    this.queueDepth = this.drive.queueDepth;
    return this.drive;
  }

  reset(signature: Uint8Array | undefined): void {
    this.drive = undefined;
    this.packetDevice = undefined;
    this.modeDefaults = undefined;
    this.wantsDescriptorSense = false;
    this.powerConditionPage = undefined;
    this.power = "active";
    if (signature) this.learnSignature(signature);
  }

  learnSignature(signature: Uint8Array): void {
    this.signature.set(signature.subarray(0, FisBytes.REGISTER));
    if (hasPacketSignature(signature) === (this.kind === "packet")) return;
    this.kind = "unknown";
    this.drive = undefined;
  }

  senseFormat({ information = 0, ata }: SenseData): SenseFormat {
    // The fixed format has no room for a wide LBA, and hdparm cannot read ATA registers from it.
    const needsDescriptors = (information >= 2 ** 32 || ata !== undefined) && !this.options.strictSenseFormat;
    return needsDescriptors || this.wantsDescriptorSense ? "descriptor" : "fixed";
  }
}
