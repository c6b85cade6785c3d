import {
  AtaCommand,
  type AtaFlag,
  type AtaIdentity,
  AtaSignature,
  type DiskGeometry,
  identifySaysLocked,
  parseIdentifyDevice,
} from "@scil/sas-wire";
import type { SectorCommand } from "./ata-request.js";
import type { TranslatorOptions } from "./options.js";

type BlockProtocol = NonNullable<TranslatorOptions["bestProtocol"]>;

const { READ_FPDMA_QUEUED, WRITE_FPDMA_QUEUED } = AtaCommand;
const READ_AND_WRITE = {
  lba48: {
    ncq: [READ_FPDMA_QUEUED, WRITE_FPDMA_QUEUED],
    dma: [AtaCommand.READ_DMA_EXT, AtaCommand.WRITE_DMA_EXT],
    pio: [AtaCommand.READ_SECTORS_EXT, AtaCommand.WRITE_SECTORS_EXT],
  },
  lba28: {
    ncq: [READ_FPDMA_QUEUED, WRITE_FPDMA_QUEUED],
    dma: [AtaCommand.READ_DMA, AtaCommand.WRITE_DMA],
    pio: [AtaCommand.READ_SECTORS, AtaCommand.WRITE_SECTORS],
  },
} as const;

const LBA28_SECTORS = 2 ** 28 - 1;
const SectorBytes = { MIN: 512, MAX: 65_536 } as const;

/** One reading of a drive's IDENTIFY data, and the choices that follow from it. */
export class Drive implements DiskGeometry {
  readonly identifyData: Uint8Array;
  readonly identity: AtaIdentity;
  readonly isLocked: boolean;
  /** Zero if the drive's geometry makes no sense. */
  readonly blocks: number;
  readonly blockSize: number;
  readonly physicalBlockExponent: number;
  readonly lowestAlignedLba: number;
  readonly canUnmap: boolean;
  readonly unmappedReadsZero: boolean;
  /** Whether its zones must be written in order. IDENTIFY data does not say. */
  readonly isHostManaged: boolean;
  readonly queueDepth: number;
  /** The most in one ATA command. */
  readonly maxSectors: number;
  /** The most in one SCSI command; infinite without a limit. */
  readonly maxTransferBlocks: number;

  readonly read: SectorCommand;
  readonly write: SectorCommand;
  readonly verify: SectorCommand;
  /** The commands that force unit access by themselves, where the drive has them. */
  readonly forcedRead: SectorCommand | undefined;
  readonly forcedWrite: SectorCommand | undefined;
  readonly flushCode: number | undefined;

  /** All that ever changes: SANITIZE began an operation that has not been seen to end. */
  mayBeSanitizing = false;

  constructor(identifyData: Uint8Array, options: TranslatorOptions, signature: number = AtaSignature.DISK) {
    const identity = parseIdentifyDevice(identifyData);
    const { flags, logicalSectorBytes } = identity;
    const isLba48 = flags.has("lba48");
    this.identifyData = identifyData;
    this.identity = identity;
    this.isLocked = identifySaysLocked(identifyData);

    const isPlausible = logicalSectorBytes >= SectorBytes.MIN && logicalSectorBytes <= SectorBytes.MAX;
    const sectors = isLba48 ? identity.sectors : Math.min(identity.sectors, LBA28_SECTORS);
    this.blocks = isPlausible ? sectors : 0;
    this.blockSize = isPlausible ? logicalSectorBytes : SectorBytes.MIN;
    this.physicalBlockExponent = identity.physicalSectorExponent;
    // ATA says where LBA 0 lies in its physical sector; SCSI, which LBA is the first to begin one.
    const perPhysical = 2 ** identity.physicalSectorExponent;
    this.lowestAlignedLba = (perPhysical - (identity.alignmentOffset % perPhysical)) % perPhysical;
    const trimsToZeroes = flags.has("deterministicTrim") && flags.has("zeroesAfterTrim");
    this.canUnmap = flags.has("trim") && (trimsToZeroes || !options.unmapNeedsZeroes);
    this.unmappedReadsZero = this.canUnmap && trimsToZeroes;
    this.isHostManaged = signature === AtaSignature.HOST_MANAGED_ZONED;
    this.maxSectors = isLba48 ? 65_536 : 256;
    this.maxTransferBlocks = Math.max(1, Math.floor((options.maxTransferBytes ?? Infinity) / this.blockSize));

    const protocol = chooseProtocol(identity, options.bestProtocol ?? "ncq");
    const [readCode, writeCode] = READ_AND_WRITE[isLba48 ? "lba48" : "lba28"][protocol];
    const verifyCode = isLba48 ? AtaCommand.READ_VERIFY_SECTORS_EXT : AtaCommand.READ_VERIFY_SECTORS;
    const isQueued = protocol === "ncq";
    this.queueDepth = isQueued ? identity.queueDepth : 0;
    this.read = { code: readCode, protocol, direction: "in", isLba48: isLba48 || isQueued };
    this.write = { ...this.read, code: writeCode, direction: "out" };
    this.verify = { code: verifyCode, protocol: "non-data", direction: "none", isLba48 };
    this.forcedRead = isQueued ? this.read : undefined;
    this.forcedWrite = isQueued ? this.write : undefined;
    if (writeCode === AtaCommand.WRITE_DMA_EXT && flags.has("fua")) {
      this.forcedWrite = { ...this.write, code: AtaCommand.WRITE_DMA_FUA_EXT };
    }
    this.flushCode = chooseFlush(identity);
  }

  has(flag: AtaFlag): boolean {
    return this.identity.flags.has(flag);
  }
}

function chooseProtocol({ flags, queueDepth }: AtaIdentity, best: BlockProtocol): BlockProtocol {
  if (best === "pio" || !flags.has("dma")) return "pio";
  return best === "ncq" && queueDepth > 0 ? "ncq" : "dma";
}

// A drive with a write cache is asked to flush even if it does not list the command: an error is better than a lie.
function chooseFlush({ flags }: AtaIdentity): number | undefined {
  if (flags.has("lba48") && flags.has("flushCacheExt")) return AtaCommand.FLUSH_CACHE_EXT;
  return flags.has("flushCache") || flags.has("writeCache") ? AtaCommand.FLUSH_CACHE : undefined;
}
