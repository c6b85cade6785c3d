/** What the transport around a translator can do. */
export interface TranslatorOptions {
  /** The best way to move blocks that the ATA transport has. The default is "ncq"; the drive may allow less. */
  readonly bestProtocol?: "ncq" | "dma" | "pio";
  /** The longest READ or WRITE to accept, as the Block Limits page then reports. By default there is no limit. */
  readonly maxTransferBytes?: number;
  /** Keeps to fixed-format sense while D_SENSE is clear, even for ATA PASS-THROUGH or an LBA over 32 bits. */
  readonly strictSenseFormat?: boolean;
  /** Offers UNMAP only if the drive promises zeroes after TRIM, as some adapters do. */
  readonly unmapNeedsZeroes?: boolean;
  /** Returns zeroes for the count and LBA registers after ATA PASS-THROUGH, as some bridges do. */
  readonly losesRegisters?: boolean;
}
