import { getAscii, getBe16, getBe32, setAscii, setBe16, setBe32, setBe64 } from "../bytes.js";

/** Pages of vital product data. */
export const VpdPage = {
  SUPPORTED_PAGES: 0x00,
  UNIT_SERIAL_NUMBER: 0x80,
  DEVICE_IDENTIFICATION: 0x83,
  ATA_INFORMATION: 0x89,
  BLOCK_LIMITS: 0xb0,
  BLOCK_DEVICE_CHARACTERISTICS: 0xb1,
  LOGICAL_BLOCK_PROVISIONING: 0xb2,
  ZONED_CHARACTERISTICS: 0xb6,
  CONCURRENT_POSITIONING_RANGES: 0xb9,
} as const;

const HEADER_BYTES = 4;
const SBC_PAGE_BYTES = 64;

/** Puts the header of a disk's VPD page before its payload. */
export function buildVpdPage(code: number, payload: ArrayLike<number>): Uint8Array {
  const page = emptyPage(code, HEADER_BYTES + payload.length);
  page.set(payload, HEADER_BYTES);
  return page;
}

/** Page 80h. */
export function buildSerialPage(serial: string): Uint8Array {
  return buildVpdPage(VpdPage.UNIT_SERIAL_NUMBER, ascii(serial));
}

/** The serial number in page 80h. */
export function parseSerialPage(bytes: Uint8Array): string {
  return getAscii(bytes, HEADER_BYTES, getBe16(bytes, 2));
}

/** One name in page 83h. */
export interface Designator {
  readonly type: "t10-vendor" | "naa" | "relative-port" | "scsi-name";
  /** What it names; the logical unit by default. The others are marked as SAS. */
  readonly association?: "logical-unit" | "target-port" | "target-device";
  /** Binary, or text. */
  readonly value: Uint8Array | string;
}

const DESIGNATOR_TYPES = { "t10-vendor": 1, naa: 3, "relative-port": 4, "scsi-name": 8 } as const;
const ASSOCIATIONS = { "logical-unit": 0x00, "target-port": 0x10, "target-device": 0x20 } as const;
const CodeSet = { BINARY: 1, ASCII: 2, UTF_8: 3 } as const;
const PROTOCOL_SAS = 0x60;
const PROTOCOL_VALID = 0x80;

/** Page 83h. */
export function buildDeviceIdentificationPage(designators: readonly Designator[]): Uint8Array {
  return buildVpdPage(VpdPage.DEVICE_IDENTIFICATION, designators.flatMap(encodeDesignator));
}

/** The limits of page B0h. One that is left out reads as zero: no limit reported, or no such command. */
export interface BlockLimits {
  readonly maxCompareAndWriteBlocks?: number;
  readonly transferGranularityBlocks?: number;
  readonly maxTransferBlocks?: number;
  readonly optimalTransferBlocks?: number;
  readonly maxUnmapBlocks?: number;
  readonly maxUnmapDescriptors?: number;
  readonly unmapGranularityBlocks?: number;
  /** UGAVALID: unmapping is aligned to block 0. */
  readonly unmapIsAligned?: boolean;
  readonly maxWriteSameBlocks?: number;
  /** The longest WRITE ATOMIC, which may begin at any block. */
  readonly maxAtomicBlocks?: number;
  /** WSNZ: a WRITE SAME of zero blocks is refused, and does not mean "to the end". */
  readonly writeSameNeedsLength?: boolean;
}

/** Page B0h. */
export function buildBlockLimitsPage(limits: BlockLimits): Uint8Array {
  const page = emptyPage(VpdPage.BLOCK_LIMITS, SBC_PAGE_BYTES);
  page[4] = limits.writeSameNeedsLength ? 0x01 : 0;
  page[5] = limits.maxCompareAndWriteBlocks ?? 0;
  setBe16(page, 6, limits.transferGranularityBlocks ?? 0);
  setBe32(page, 8, limits.maxTransferBlocks ?? 0);
  setBe32(page, 12, limits.optimalTransferBlocks ?? 0);
  setBe32(page, 20, limits.maxUnmapBlocks ?? 0);
  setBe32(page, 24, limits.maxUnmapDescriptors ?? 0);
  setBe32(page, 28, limits.unmapGranularityBlocks ?? 0);
  page[32] = limits.unmapIsAligned ? 0x80 : 0;
  setBe64(page, 36, limits.maxWriteSameBlocks ?? 0);
  setBe32(page, 44, limits.maxAtomicBlocks ?? 0);
  return page;
}

/** Lowers the transfer lengths in a page B0h, in place, to what a transport can carry. */
export function lowerBlockLimits(page: Uint8Array, maxTransferBlocks: number): void {
  // Zero means that the disk has no limit.
  setBe32(page, 8, Math.min(getBe32(page, 8) || maxTransferBlocks, maxTransferBlocks));
  setBe32(page, 12, Math.min(getBe32(page, 12), maxTransferBlocks));
}

/** The contents of page B1h. */
export interface BlockCharacteristics {
  /** Revolutions a minute; 1 for solid state, 0 if not reported. */
  readonly rotationRate: number;
  /** 2 is 3.5 inch and 3 is 2.5 inch; 0 if not reported. */
  readonly formFactor: number;
  /** WABEREQ and WACEREQ of 1: after that erase, blocks can be read without being written first. */
  readonly readableAfterBlockErase?: boolean;
  readonly readableAfterCryptoErase?: boolean;
}

/** Page B1h. */
export function buildCharacteristicsPage(disk: BlockCharacteristics): Uint8Array {
  const page = emptyPage(VpdPage.BLOCK_DEVICE_CHARACTERISTICS, SBC_PAGE_BYTES);
  setBe16(page, 4, disk.rotationRate);
  page[7] =
    (disk.readableAfterBlockErase ? 0x40 : 0) | (disk.readableAfterCryptoErase ? 0x10 : 0) | (disk.formFactor & 0x0f);
  return page;
}

/** How blocks can be unmapped. With nothing set, the disk is fully provisioned. */
export interface Provisioning {
  readonly unmap?: boolean;
  readonly writeSame16?: boolean;
  readonly writeSame10?: boolean;
  readonly unmappedReadsZero?: boolean;
  readonly thin?: boolean;
}

/** Page B2h. */
export function buildProvisioningPage(disk: Provisioning): Uint8Array {
  const commands = (disk.unmap ? 0x80 : 0) | (disk.writeSame16 ? 0x40 : 0) | (disk.writeSame10 ? 0x20 : 0);
  const flags = commands | (disk.unmappedReadsZero ? 0x04 : 0);
  return buildVpdPage(VpdPage.LOGICAL_BLOCK_PROVISIONING, [0, flags, disk.thin ? 0x02 : 0, 0]);
}

/** What page B6h says of a host-managed disk. */
export interface ZonedCharacteristics {
  /** URSWRZ: a read may pass a write pointer. */
  readonly unrestrictedReads: boolean;
  /** Undefined if there is no limit, or none is known. */
  readonly maxOpenZones: number | undefined;
}

/** Page B6h. */
export function buildZonedCharacteristicsPage(disk: ZonedCharacteristics): Uint8Array {
  const page = emptyPage(VpdPage.ZONED_CHARACTERISTICS, SBC_PAGE_BYTES);
  page[4] = disk.unrestrictedReads ? 0x01 : 0;
  setBe32(page, 16, disk.maxOpenZones ?? 0xffffffff);
  return page;
}

/** The blocks that one actuator serves. */
export interface PositioningRange {
  readonly number: number;
  readonly storageElements: number;
  readonly lba: number;
  readonly blocks: number;
}

/** Page B9h. */
export function buildPositioningRangesPage(ranges: readonly PositioningRange[]): Uint8Array {
  const page = emptyPage(VpdPage.CONCURRENT_POSITIONING_RANGES, SBC_PAGE_BYTES + ranges.length * 32);
  for (const [index, range] of ranges.entries()) {
    const at = SBC_PAGE_BYTES + index * 32;
    page.set([range.number, range.storageElements], at);
    setBe64(page, at + 8, range.lba);
    setBe64(page, at + 16, range.blocks);
  }
  return page;
}

/** The contents of page 89h (SAT). */
export interface AtaInformation {
  /** These three name the translator, not the drive. */
  readonly vendor: string;
  readonly product: string;
  readonly revision: string;
  /** The Register D2H FIS that the drive sent after its last reset. */
  readonly signature: Uint8Array;
  /** The ATA command that fetched `identifyData`. */
  readonly command: number;
  /** The 512 bytes as the drive sent them, with its strings still byte-swapped. */
  readonly identifyData: Uint8Array;
}

/** Page 89h. */
export function buildAtaInformationPage(ata: AtaInformation): Uint8Array {
  const page = emptyPage(VpdPage.ATA_INFORMATION, 572);
  setAscii(page, 8, 8, ata.vendor);
  setAscii(page, 16, 16, ata.product);
  setAscii(page, 32, 4, ata.revision);
  page.set(ata.signature.subarray(0, 20), 36);
  page[56] = ata.command;
  page.set(ata.identifyData.subarray(0, 512), 60);
  return page;
}

function emptyPage(code: number, lengthBytes: number): Uint8Array {
  const page = new Uint8Array(lengthBytes);
  page[1] = code;
  setBe16(page, 2, lengthBytes - HEADER_BYTES);
  return page;
}

function encodeDesignator({ type, association = "logical-unit", value }: Designator): number[] {
  const bytes = [...(typeof value === "string" ? ascii(value) : value)];
  let codeSet: number = typeof value === "string" ? CodeSet.ASCII : CodeSet.BINARY;
  if (type === "scsi-name") {
    codeSet = CodeSet.UTF_8;
    // A name ends in at least one NUL, at a multiple of four bytes.
    do bytes.push(0);
    while (bytes.length % 4 !== 0);
  }
  const isSas = association !== "logical-unit";
  const kind = (isSas ? PROTOCOL_VALID : 0) | ASSOCIATIONS[association] | DESIGNATOR_TYPES[type];
  return [(isSas ? PROTOCOL_SAS : 0) | codeSet, kind, 0, bytes.length, ...bytes];
}

function ascii(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  setAscii(bytes, 0, text.length, text);
  return bytes;
}
