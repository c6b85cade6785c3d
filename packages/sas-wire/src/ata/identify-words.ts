/** Where IDENTIFY DEVICE and IDENTIFY PACKET DEVICE data keep each field, in little-endian words. */

import { getLe16, setLe16 } from "../bytes.js";

export const Word = {
  GENERAL: 0,
  SPECIFIC_CONFIGURATION: 2,
  SERIAL: 10,
  FIRMWARE: 23,
  MODEL: 27,
  MAX_MULTIPLE: 47,
  TRUSTED_COMPUTING: 48,
  CAPABILITIES: 49,
  MORE_CAPABILITIES: 50,
  VALIDITY: 53,
  MULTIPLE: 59,
  SECTORS_28: 60,
  DMA_DIRECTION: 62,
  MULTIWORD_DMA: 63,
  PIO_MODES: 64,
  CYCLE_TIMES: 65,
  ADDITIONAL: 69,
  QUEUE_DEPTH: 75,
  SATA_CAPABILITIES: 76,
  SATA_RATE: 77,
  SATA_SUPPORTED: 78,
  SATA_ENABLED: 79,
  MAJOR_VERSION: 80,
  SUPPORTED_1: 82,
  SUPPORTED_2: 83,
  SUPPORTED_3: 84,
  ENABLED_1: 85,
  ENABLED_2: 86,
  ENABLED_3: 87,
  ULTRA_DMA: 88,
  ERASE_TIME: 89,
  ENHANCED_ERASE_TIME: 90,
  APM_LEVEL: 91,
  MASTER_IDENTIFIER: 92,
  SECTORS_48: 100,
  MAX_TRIM_PAGES: 105,
  SECTOR_SIZES: 106,
  WWN: 108,
  SECTOR_WORDS: 117,
  SUPPORTED_4: 119,
  ENABLED_4: 120,
  SECURITY: 128,
  FORM_FACTOR: 168,
  DATA_SET_MANAGEMENT: 169,
  SCT: 206,
  ALIGNMENT: 209,
  ROTATION_RATE: 217,
  TRANSPORT_VERSION: 222,
  EXTENDED_SECTORS: 230,
  MIN_MICROCODE_PAGES: 234,
  MAX_MICROCODE_PAGES: 235,
  INTEGRITY: 255,
} as const;

export function word(data: Uint8Array, index: number): number {
  return getLe16(data, index * 2);
}

export function setBits(data: Uint8Array, index: number, mask: number, bits: number): void {
  setLe16(data, index * 2, (word(data, index) & ~mask) | (bits & mask));
}
