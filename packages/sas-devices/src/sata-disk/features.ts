import {
  AtaCommand as Ata,
  AtaFastestMode,
  type AtaFlag,
  type AtaIdentity,
  AtaTransferMode,
  FisBytes,
  parseIdentifyDevice,
} from "@scil/sas-wire";
import type { SataProfile } from "../clone/profile.js";
import { FORM_FACTOR_3_5_INCH, ROTATION_RATE_RPM } from "../disk/options.js";

/** What a disk is built with, and the settings that it powers up with. It never changes. */
export type AtaFeatures = Omit<AtaIdentity, "model" | "serial" | "firmware" | "sectors" | "currentRate">;

const QUEUE_DEPTH = 32;
const MAX_TRIM_PAGES = 8;

/** Each of these has its commands in the table. */
const DEFAULT_FLAGS: readonly AtaFlag[] = [
  "dma",
  "lba48",
  "fua",
  "writeCache",
  "writeCacheEnabled",
  "lookAhead",
  "lookAheadEnabled",
  "flushCache",
  "flushCacheExt",
  "powerManagement",
  "advancedPowerManagement",
  "generalPurposeLogging",
  "readLogDma",
  "settingsPreservation",
  "settingsPreservationEnabled",
  "smart",
  "smartEnabled",
  "trim",
  "deterministicTrim",
  "zeroesAfterTrim",
  "readBuffer",
  "writeBuffer",
  "downloadMicrocode",
  "segmentedMicrocode",
  "writeUncorrectable",
  "security",
  "enhancedSecurityErase",
  "sanitize",
  "sanitizeBlockErase",
  "sanitizeCryptoScramble",
  "sanitizeOverwrite",
  "sanitizeAntifreeze",
  "smartErrorLog",
  "smartSelfTest",
  "phyEventCounters",
  "sct",
  "sctErrorRecovery",
  "sctFeatureControl",
  "sctDataTables",
];

/** Without the first, a disk has none of the rest. A feature comes before those that depend on it. */
const DEPENDENTS: readonly (readonly [AtaFlag, ...AtaFlag[]])[] = [
  ["dma", "trim", "readLogDma", "fua"],
  ["lba48", "flushCacheExt", "fua", "trim", "sanitize", "writeUncorrectable", "generalPurposeLogging"],
  ["generalPurposeLogging", "readLogDma", "phyEventCounters"],
  ["trim", "deterministicTrim", "zeroesAfterTrim"],
  ["smart", "smartEnabled", "smartErrorLog", "smartSelfTest", "sct"],
  ["sct", "sctErrorRecovery", "sctFeatureControl", "sctDataTables"],
  ["writeCache", "writeCacheEnabled"],
  ["lookAhead", "lookAheadEnabled"],
  ["settingsPreservation", "settingsPreservationEnabled"],
  ["advancedPowerManagement", "advancedPowerManagementEnabled"],
  ["downloadMicrocode", "segmentedMicrocode"],
  ["security", "enhancedSecurityErase"],
  ["sanitize", "sanitizeBlockErase", "sanitizeCryptoScramble", "sanitizeOverwrite", "sanitizeAntifreeze"],
];

/** The commands that a disk aborts if it lacks the feature. A command may need several. */
const COMMANDS_OF: readonly (readonly [AtaFlag, ...number[]])[] = [
  ["dma", Ata.READ_DMA, Ata.WRITE_DMA, Ata.READ_DMA_EXT, Ata.WRITE_DMA_EXT, Ata.WRITE_DMA_FUA_EXT],
  ["dma", Ata.TRUSTED_RECEIVE_DMA],
  ["lba48", Ata.READ_DMA_EXT, Ata.READ_SECTORS_EXT, Ata.READ_MULTIPLE_EXT, Ata.READ_VERIFY_SECTORS_EXT],
  ["lba48", Ata.WRITE_DMA_EXT, Ata.WRITE_SECTORS_EXT, Ata.WRITE_MULTIPLE_EXT],
  ["fua", Ata.WRITE_DMA_FUA_EXT, Ata.WRITE_MULTIPLE_FUA_EXT],
  ["flushCache", Ata.FLUSH_CACHE],
  ["flushCacheExt", Ata.FLUSH_CACHE_EXT],
  ["trim", Ata.DATA_SET_MANAGEMENT],
  ["smart", Ata.SMART],
  ["readLogDma", Ata.READ_LOG_DMA_EXT, Ata.WRITE_LOG_DMA_EXT],
  ["readBuffer", Ata.READ_BUFFER],
  ["writeBuffer", Ata.WRITE_BUFFER],
  ["downloadMicrocode", Ata.DOWNLOAD_MICROCODE],
  ["writeUncorrectable", Ata.WRITE_UNCORRECTABLE_EXT],
  ["sanitize", Ata.SANITIZE_DEVICE],
  ["security", Ata.SECURITY_SET_PASSWORD, Ata.SECURITY_UNLOCK, Ata.SECURITY_DISABLE_PASSWORD],
  ["security", Ata.SECURITY_ERASE_PREPARE, Ata.SECURITY_ERASE_UNIT, Ata.SECURITY_FREEZE_LOCK],
  ["trustedComputing", Ata.TRUSTED_NON_DATA, Ata.TRUSTED_RECEIVE, Ata.TRUSTED_RECEIVE_DMA],
];

const FLAGS_NEEDED: readonly (readonly AtaFlag[])[] = Array.from({ length: 256 }, (_, code) =>
  COMMANDS_OF.filter(([, ...codes]) => codes.includes(code)).map(([flag]) => flag),
);

export function supportsCommand({ flags, queueDepth }: AtaFeatures, code: number): boolean {
  if (code === Ata.READ_FPDMA_QUEUED || code === Ata.WRITE_FPDMA_QUEUED) return queueDepth > 0;
  // Only reading a log restarts a queue after an error, whatever the drive says of its logs.
  if (code === Ata.READ_LOG_EXT) return queueDepth > 0 || flags.has("generalPurposeLogging");
  if (code === Ata.WRITE_LOG_EXT) return flags.has("generalPurposeLogging");
  return FLAGS_NEEDED[code]?.every((flag) => flags.has(flag)) ?? false;
}

function flagsOf(profile: SataProfile, real: AtaIdentity | undefined, zoned: boolean): Set<AtaFlag> {
  const flags = new Set(real?.flags ?? DEFAULT_FLAGS);
  // Object.entries forgets the type of the keys.
  const changes = Object.entries({ ...profile.flags, ...(zoned && { trim: false }) }) as [
    AtaFlag,
    boolean | undefined,
  ][];
  const removed = new Set(changes.filter(([flag, has]) => has === false && flags.has(flag)).map(([flag]) => flag));
  for (const [flag, has] of changes) if (has) flags.add(flag);
  for (const [flag, ...dependents] of DEPENDENTS) {
    if (!removed.has(flag)) continue;
    for (const dependent of dependents) if (!profile.flags?.[dependent]) removed.add(dependent);
  }
  for (const flag of removed) flags.delete(flag);
  return flags;
}

/** The profile's word comes first, then that of its IDENTIFY data, then the default. */
export function featuresOf(name: string, profile: SataProfile, blockSize: number, zoned: boolean): AtaFeatures {
  const real = profile.identify && parseIdentifyDevice(profile.identify);
  const flags = flagsOf(profile, real, zoned);
  const canQueue = flags.has("dma") && flags.has("lba48");
  const queueDepth = canQueue ? (profile.queueDepth ?? real?.queueDepth ?? QUEUE_DEPTH) : 0;
  if (!Number.isInteger(queueDepth) || queueDepth < 0 || queueDepth > QUEUE_DEPTH)
    throw new RangeError(`${name}: queueDepth is a whole number from 0 to ${QUEUE_DEPTH}, not ${queueDepth}`);
  const fitInOneFis = 2 ** Math.floor(Math.log2(FisBytes.MAX_DATA / blockSize));
  const maxMultiple = Math.min(real?.maxMultiple ?? fitInOneFis, fitInOneFis);
  return {
    flags,
    queueDepth,
    maxMultiple,
    multiple: Math.min(real?.multiple ?? maxMultiple, maxMultiple),
    dmaMode: real?.dmaMode ?? AtaTransferMode.ULTRA_DMA + AtaFastestMode.ULTRA_DMA,
    wwn: real?.wwn,
    logicalSectorBytes: blockSize,
    physicalSectorExponent: profile.physicalBlockExponent ?? real?.physicalSectorExponent ?? 0,
    alignmentOffset: real?.alignmentOffset ?? 0,
    rotationRate: profile.rotationRate ?? real?.rotationRate ?? ROTATION_RATE_RPM,
    formFactor: profile.formFactor ?? real?.formFactor ?? FORM_FACTOR_3_5_INCH,
    maxTrimPages: flags.has("trim") ? real?.maxTrimPages || MAX_TRIM_PAGES : 0,
    maxRate: real?.maxRate,
    apmLevel: flags.has("advancedPowerManagementEnabled") ? (real?.apmLevel ?? 0xfe) : undefined,
    masterIdentifier: real?.masterIdentifier,
  };
}
