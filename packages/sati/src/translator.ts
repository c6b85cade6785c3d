import type { TranslatorOptions } from "./options.js";
import { Unit } from "./unit.js";

/** What is remembered about one ATA device between commands. Any number of translations may use it at once. */
export class Translator {
  /** @internal */
  readonly unit: Unit;

  constructor(options: TranslatorOptions = {}) {
    const { maxTransferBytes, bestProtocol = "ncq" } = options;
    if (maxTransferBytes !== undefined && !(Number.isSafeInteger(maxTransferBytes) && maxTransferBytes > 0)) {
      throw new RangeError(`maxTransferBytes must be a positive integer, not ${maxTransferBytes}`);
    }
    if (!["ncq", "dma", "pio"].includes(bestProtocol)) {
      throw new RangeError(`bestProtocol must be "ncq", "dma" or "pio", not "${bestProtocol}"`);
    }
    this.unit = new Unit(options);
  }

  /** How many "ncq" commands the device takes at once: 0 until it has been identified, or without NCQ. */
  get queueDepth(): number {
    return this.unit.queueDepth;
  }

  /**
   * Forgets the IDENTIFY data and the mode pages, which a reset may change.
   * `signature` is the Register D2H FIS that ended the reset, for the ATA Information page.
   */
  deviceWasReset(signature?: Uint8Array): void {
    this.unit.reset(signature);
  }
}
