/** What a SCSI-to-ATA translator needs of the PACKET feature set. */
import { getLe16 } from "../bytes.js";
import { AtaCommand } from "./commands.js";
import { AtaSignature, fisSignature, setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";

const Word = { GENERAL: 0, CAPABILITIES: 49, DMA_DIRECTION: 62 } as const;
const Feature = { DMA: 0x01, DMADIR: 0x04 } as const;
const MAX_BYTE_COUNT = 0xfffe;

/** What IDENTIFY PACKET DEVICE data says about sending a command. */
export interface PacketTraits {
  readonly deviceType: number;
  readonly packetBytes: 12 | 16;
  readonly hasDma: boolean;
  /** The device is behind a bridge that must be told which way DMA goes. */
  readonly needsDmaDirection: boolean;
}

/** Reads IDENTIFY PACKET DEVICE data. */
export function parsePacketTraits(data: Uint8Array): PacketTraits {
  const general = getLe16(data, Word.GENERAL * 2);
  const needsDmaDirection = (getLe16(data, Word.DMA_DIRECTION * 2) & 0x8000) !== 0;
  return {
    deviceType: (general >> 8) & 0x1f,
    packetBytes: (general & 0x03) === 1 ? 16 : 12,
    hasDma: needsDmaDirection || (getLe16(data, Word.CAPABILITIES * 2) & 0x0100) !== 0,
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
