import {
  AtaSignature,
  FisBytes,
  ModeFlag,
  type ModePageSet,
  type SenseData,
  type SenseFormat,
  writeSignatureFis,
} from "@scil/sas-wire";
import { Drive } from "./drive.js";
import type { TranslatorOptions } from "./options.js";

/** The state of the logical unit that stands for one drive, shared by all its translations. */
export class Unit {
  readonly options: TranslatorOptions;
  readonly signature: Uint8Array = new Uint8Array(FisBytes.REGISTER);
  /** Undefined until a translation fetches IDENTIFY data, and again after a reset. */
  drive: Drive | undefined;
  /** Undefined while every page has its defaults, which come from the drive. */
  modePages: ModePageSet | undefined;
  /** Outlives a reset, for the sake of queued commands that were translated before it. */
  queueDepth = 0;
  /** How the last ATA PASS-THROUGH ended. */
  lastRegisters: Uint8Array | undefined;

  constructor(options: TranslatorOptions) {
    this.options = options;
    writeSignatureFis(this.signature, AtaSignature.DISK);
  }

  learn(identifyData: Uint8Array): Drive {
    this.drive = new Drive(identifyData, this.options);
    this.queueDepth = this.drive.queueDepth;
    return this.drive;
  }

  reset(signature: Uint8Array | undefined): void {
    this.drive = undefined;
    this.modePages = undefined;
    if (signature) this.signature.set(signature.subarray(0, FisBytes.REGISTER));
  }

  senseFormat({ information = 0, ata }: SenseData): SenseFormat {
    // The fixed format has no room for a wide LBA, and hdparm cannot read ATA registers from it.
    const needsDescriptors = (information >= 2 ** 32 || ata !== undefined) && !this.options.strictSenseFormat;
    return needsDescriptors || this.modePages?.get(ModeFlag.D_SENSE) ? "descriptor" : "fixed";
  }
}
