import { AtaCommand as Ata } from "./commands.js";
import { fisCommand } from "./fis.js";
import { AtaSanitize, parseSanitizeFis } from "./sanitize.js";

const WRITING_COMMANDS = new Set<number>([
  Ata.DATA_SET_MANAGEMENT,
  Ata.SECURITY_ERASE_UNIT,
  Ata.WRITE_DMA,
  Ata.WRITE_DMA_EXT,
  Ata.WRITE_DMA_FUA_EXT,
  Ata.WRITE_FPDMA_QUEUED,
  Ata.WRITE_MULTIPLE,
  Ata.WRITE_MULTIPLE_EXT,
  Ata.WRITE_MULTIPLE_FUA_EXT,
  Ata.WRITE_SECTORS,
  Ata.WRITE_SECTORS_EXT,
  Ata.WRITE_UNCORRECTABLE_EXT,
  Ata.ZAC_MANAGEMENT_OUT,
]);
const ERASING_ACTIONS = new Set<number | undefined>([
  AtaSanitize.BLOCK_ERASE,
  AtaSanitize.CRYPTO_SCRAMBLE,
  AtaSanitize.OVERWRITE,
]);

/** Whether a command changes sectors or zones, with or without data. Bit 6 of its Error register is then WP, not UNC. */
export function ataChangesSectors(fis: Uint8Array): boolean {
  const code = fisCommand(fis);
  return code === Ata.SANITIZE_DEVICE ? ERASING_ACTIONS.has(parseSanitizeFis(fis)?.action) : WRITING_COMMANDS.has(code);
}
