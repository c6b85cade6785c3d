import { codeName, hexCode } from "../code-names.js";

/** ATA command codes (ACS-3). */
export const AtaCommand = {
  NOP: 0x00,
  DATA_SET_MANAGEMENT: 0x06,
  DEVICE_RESET: 0x08,
  READ_SECTORS: 0x20,
  READ_SECTORS_EXT: 0x24,
  READ_DMA_EXT: 0x25,
  READ_MULTIPLE_EXT: 0x29,
  READ_LOG_EXT: 0x2f,
  WRITE_SECTORS: 0x30,
  WRITE_SECTORS_EXT: 0x34,
  WRITE_DMA_EXT: 0x35,
  WRITE_MULTIPLE_EXT: 0x39,
  WRITE_DMA_FUA_EXT: 0x3d,
  WRITE_LOG_EXT: 0x3f,
  READ_VERIFY_SECTORS: 0x40,
  READ_VERIFY_SECTORS_EXT: 0x42,
  WRITE_UNCORRECTABLE_EXT: 0x45,
  READ_LOG_DMA_EXT: 0x47,
  ZAC_MANAGEMENT_IN: 0x4a,
  WRITE_LOG_DMA_EXT: 0x57,
  TRUSTED_NON_DATA: 0x5b,
  TRUSTED_RECEIVE: 0x5c,
  TRUSTED_RECEIVE_DMA: 0x5d,
  TRUSTED_SEND: 0x5e,
  TRUSTED_SEND_DMA: 0x5f,
  READ_FPDMA_QUEUED: 0x60,
  WRITE_FPDMA_QUEUED: 0x61,
  EXECUTE_DEVICE_DIAGNOSTIC: 0x90,
  DOWNLOAD_MICROCODE: 0x92,
  ZAC_MANAGEMENT_OUT: 0x9f,
  PACKET: 0xa0,
  IDENTIFY_PACKET_DEVICE: 0xa1,
  SMART: 0xb0,
  SANITIZE_DEVICE: 0xb4,
  READ_MULTIPLE: 0xc4,
  WRITE_MULTIPLE: 0xc5,
  SET_MULTIPLE_MODE: 0xc6,
  READ_DMA: 0xc8,
  WRITE_DMA: 0xca,
  WRITE_MULTIPLE_FUA_EXT: 0xce,
  GET_MEDIA_STATUS: 0xda,
  STANDBY_IMMEDIATE: 0xe0,
  IDLE_IMMEDIATE: 0xe1,
  STANDBY: 0xe2,
  IDLE: 0xe3,
  READ_BUFFER: 0xe4,
  CHECK_POWER_MODE: 0xe5,
  SLEEP: 0xe6,
  FLUSH_CACHE: 0xe7,
  WRITE_BUFFER: 0xe8,
  FLUSH_CACHE_EXT: 0xea,
  IDENTIFY_DEVICE: 0xec,
  MEDIA_EJECT: 0xed,
  SET_FEATURES: 0xef,
  SECURITY_SET_PASSWORD: 0xf1,
  SECURITY_UNLOCK: 0xf2,
  SECURITY_ERASE_PREPARE: 0xf3,
  SECURITY_ERASE_UNIT: 0xf4,
  SECURITY_FREEZE_LOCK: 0xf5,
  SECURITY_DISABLE_PASSWORD: 0xf6,
} as const;

/** The standard's name for a command code, for logs. */
export function ataCommandName(code: number): string {
  return codeName(AtaCommand, code) ?? `ATA command ${hexCode(code)}`;
}

/** Bits of the Status register. DSC is obsolete, but disks still set it. */
export const AtaStatus = { ERR: 0x01, DRQ: 0x08, DSC: 0x10, DF: 0x20, DRDY: 0x40, BSY: 0x80 } as const;

/** Bits of the Error register. */
export const AtaError = {
  AMNF: 0x01,
  NM: 0x02,
  ABRT: 0x04,
  MCR: 0x08,
  IDNF: 0x10,
  MC: 0x20,
  UNC: 0x40,
  /** The same bit, after a command that writes and after GET MEDIA STATUS: the medium is write-protected. */
  WP: 0x40,
  ICRC: 0x80,
} as const;

/** Subcommands of SET FEATURES, which go in the Features register. */
export const AtaFeature = {
  ENABLE_WRITE_CACHE: 0x02,
  SET_TRANSFER_MODE: 0x03,
  ENABLE_APM: 0x05,
  ENABLE_SATA_FEATURE: 0x10,
  DISABLE_LOOK_AHEAD: 0x55,
  DISABLE_WRITE_CACHE: 0x82,
  DISABLE_APM: 0x85,
  DISABLE_SATA_FEATURE: 0x90,
  ENABLE_LOOK_AHEAD: 0xaa,
} as const;

/** The Count register of ENABLE and DISABLE SATA FEATURE. */
export const SataFeature = { SETTINGS_PRESERVATION: 0x06 } as const;

/** The Count register of SET TRANSFER MODE is one of these plus the mode's number. */
export const AtaTransferMode = { PIO_DEFAULT: 0x00, PIO: 0x08, MULTIWORD_DMA: 0x20, ULTRA_DMA: 0x40 } as const;

/** The size of IDENTIFY data, a log page and a block of TRIM ranges, whatever the size of a sector. */
export const ATA_PAGE_BYTES = 512;

/** The Features register of WRITE UNCORRECTABLE EXT. A pseudo error spoils the whole physical sector. */
export const AtaUncorrectable = { PSEUDO: 0x55, FLAGGED: 0xaa } as const;
