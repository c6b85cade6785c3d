import { sealAtaPage } from "./checksum.js";
import { AtaCommand } from "./commands.js";
import { AtaSignature, fisFeatures, fisSignature, setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";
import type { AtaIdentity } from "./identify.js";
import { buildIdentifyDevice, parseIdentifyDevice } from "./identify.js";
import { setBits, Word, word } from "./identify-words.js";

const Feature = { DMA: 0x01, DMADIR: 0x04 } as const;
const MAX_BYTE_COUNT = 0xfffe;
/** ATAPI, CD-ROM, removable, ready for the packet at once, 12-byte packets. */
const CDROM_CONFIGURATION = 0x85c0;
const HAS_PACKET_FEATURE = 0x0010;

/** What IDENTIFY PACKET DEVICE data says about sending a command. */
export interface AtaPacketIdentity {
  readonly deviceType: number;
  readonly packetBytes: 12 | 16;
  readonly hasDma: boolean;
  /** The device is behind a bridge that must be told which way DMA goes. */
  readonly needsDmaDirection: boolean;
}

const PACKET_DEVICE = 0b10;
/** A CompactFlash card is a disk, though its first word starts like a packet device's. */
const COMPACT_FLASH = 0x848a;

/** Whether the data answers IDENTIFY PACKET DEVICE, and not IDENTIFY DEVICE. */
export function identifySaysPacketDevice(data: Uint8Array): boolean {
  const general = word(data, Word.GENERAL);
  return general >> 14 === PACKET_DEVICE && general !== COMPACT_FLASH;
}

/** Reads IDENTIFY PACKET DEVICE data. */
export function parseIdentifyPacketDevice(data: Uint8Array): AtaPacketIdentity {
  const general = word(data, Word.GENERAL);
  const needsDmaDirection = (word(data, Word.DMA_DIRECTION) & 0x8000) !== 0;
  return {
    deviceType: (general >> 8) & 0x1f,
    packetBytes: (general & 0x03) === 1 ? 16 : 12,
    hasDma: needsDmaDirection || (word(data, Word.CAPABILITIES) & 0x0100) !== 0,
    needsDmaDirection,
  };
}

/** Whether the registers hold a packet device's signature. Only LBA mid and high count, as devices differ in the rest. */
export function hasPacketSignature(d2h: Uint8Array): boolean {
  return fisSignature(d2h) >>> 16 === AtaSignature.PACKET >>> 16;
}

/** The PACKET command. Its byte count limit matters only without DMA, but some devices refuse zero. */
export function writePacketCommandFis(fis: Uint8Array, transfer: { dma: boolean; dmaToHost: boolean }): void {
  writeCommandFis(fis, AtaCommand.PACKET);
  setFisFeatures(fis, (transfer.dma ? Feature.DMA : 0) | (transfer.dmaToHost ? Feature.DMADIR : 0));
  setFisLba(fis, MAX_BYTE_COUNT * 256);
}

/** Whether a PACKET command asks for its data to move by DMA. */
export function packetUsesDma(h2d: Uint8Array): boolean {
  return (fisFeatures(h2d) & Feature.DMA) !== 0;
}

/** The IDENTIFY PACKET DEVICE data of a 1.5 Gb/s CD-ROM drive with DMA. */
export function buildIdentifyPacketDevice(names: Pick<AtaIdentity, "model" | "serial" | "firmware">): Uint8Array {
  const blank = parseIdentifyDevice(new Uint8Array(0));
  const data = buildIdentifyDevice({ ...blank, ...names, maxRate: 1.5, flags: new Set(["dma"]) });
  setBits(data, Word.GENERAL, 0xffff, CDROM_CONFIGURATION);
  for (const index of [Word.SUPPORTED_1, Word.ENABLED_1]) setBits(data, index, HAS_PACKET_FEATURE, HAS_PACKET_FEATURE);
  sealAtaPage(data);
  return data;
}
