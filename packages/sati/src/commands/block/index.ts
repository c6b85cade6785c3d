import { AtaSanitize, BlockCommand, BufferCommand, SecurityCommand, ZoneCommand } from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import type { SatCommand } from "../../task.js";
import { readBuffer, writeBuffer } from "./buffer.js";
import { reassignBlocks, writeLong } from "./defects.js";
import { formatUnit } from "./format-unit.js";
import { preFetch, seek } from "./positioning.js";
import { exitFailureMode, sanitize, sanitizeOverwrite } from "./sanitize.js";
import { securityProtocol } from "./security-protocol.js";
import { unmap } from "./unmap.js";
import { verify, writeAndVerify } from "./verify.js";
import { writeSame } from "./write-same.js";
import { manageZone, reportZones } from "./zones.js";

const isZoned = (drive: Drive): boolean => drive.isHostManaged;
const isTrusted = (drive: Drive): boolean => drive.has("trustedComputing");
const canWriteLong = (drive: Drive): boolean => drive.has("writeUncorrectable");

/** The rows of the command table for everything that is done to blocks, beyond reading and writing them. */
export const BLOCK_COMMANDS: readonly SatCommand[] = [
  { format: BlockCommand.VERIFY_10, translate: verify },
  { format: BlockCommand.VERIFY_12, translate: verify },
  { format: BlockCommand.VERIFY_16, translate: verify },
  { format: BlockCommand.WRITE_AND_VERIFY_10, translate: writeAndVerify },
  { format: BlockCommand.WRITE_AND_VERIFY_12, translate: writeAndVerify },
  { format: BlockCommand.WRITE_AND_VERIFY_16, translate: writeAndVerify },
  { format: BlockCommand.UNMAP, translate: unmap, offered: (drive) => drive.canUnmap },
  { format: BlockCommand.WRITE_SAME_10, translate: writeSame },
  { format: BlockCommand.WRITE_SAME_16, translate: writeSame },
  { format: BlockCommand.PRE_FETCH_10, translate: preFetch },
  { format: BlockCommand.PRE_FETCH_16, translate: preFetch },
  { format: BlockCommand.REZERO_UNIT, translate: seek },
  { format: BlockCommand.SEEK_6, translate: seek },
  { format: BlockCommand.SEEK_10, translate: seek },
  { format: BlockCommand.REASSIGN_BLOCKS, translate: reassignBlocks },
  { format: BlockCommand.WRITE_LONG_10, translate: writeLong, offered: canWriteLong },
  { format: BlockCommand.WRITE_LONG_16, translate: writeLong, offered: canWriteLong },
  { format: BlockCommand.FORMAT_UNIT, translate: formatUnit },
  {
    format: BlockCommand.SANITIZE_OVERWRITE,
    translate: sanitizeOverwrite,
    offered: (drive) => drive.has("sanitizeOverwrite"),
  },
  {
    format: BlockCommand.SANITIZE_BLOCK_ERASE,
    translate: (task) => sanitize(task, { action: AtaSanitize.BLOCK_ERASE }),
    offered: (drive) => drive.has("sanitizeBlockErase"),
  },
  {
    format: BlockCommand.SANITIZE_CRYPTO_ERASE,
    translate: (task) => sanitize(task, { action: AtaSanitize.CRYPTO_SCRAMBLE }),
    offered: (drive) => drive.has("sanitizeCryptoScramble"),
  },
  {
    format: BlockCommand.SANITIZE_EXIT_FAILURE_MODE,
    translate: exitFailureMode,
    offered: (drive) => drive.has("sanitize"),
  },
  {
    format: BufferCommand.READ_BUFFER,
    translate: readBuffer,
    offered: (drive) => drive.has("readBuffer"),
    worksWhileStopped: true,
  },
  {
    format: BufferCommand.WRITE_BUFFER,
    translate: writeBuffer,
    offered: (drive) => drive.has("writeBuffer") || drive.has("downloadMicrocode"),
    worksWhileStopped: true,
  },
  { format: SecurityCommand.PROTOCOL_IN, translate: (task) => securityProtocol(task, "in"), offered: isTrusted },
  { format: SecurityCommand.PROTOCOL_OUT, translate: (task) => securityProtocol(task, "out"), offered: isTrusted },
  { format: ZoneCommand.REPORT_ZONES, translate: reportZones, offered: isZoned },
  { format: ZoneCommand.CLOSE_ZONE, translate: manageZone, offered: isZoned },
  { format: ZoneCommand.FINISH_ZONE, translate: manageZone, offered: isZoned },
  { format: ZoneCommand.OPEN_ZONE, translate: manageZone, offered: isZoned },
  { format: ZoneCommand.RESET_WRITE_POINTER, translate: manageZone, offered: isZoned },
];
