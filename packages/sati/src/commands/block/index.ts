import { AtaSanitize, Command } from "@scil/sas-wire";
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
  { format: Command.VERIFY_10, translate: verify },
  { format: Command.VERIFY_12, translate: verify },
  { format: Command.VERIFY_16, translate: verify },
  { format: Command.WRITE_AND_VERIFY_10, translate: writeAndVerify },
  { format: Command.WRITE_AND_VERIFY_12, translate: writeAndVerify },
  { format: Command.WRITE_AND_VERIFY_16, translate: writeAndVerify },
  { format: Command.UNMAP, translate: unmap, offered: (drive) => drive.canUnmap },
  { format: Command.WRITE_SAME_10, translate: writeSame },
  { format: Command.WRITE_SAME_16, translate: writeSame },
  { format: Command.PRE_FETCH_10, translate: preFetch },
  { format: Command.PRE_FETCH_16, translate: preFetch },
  { format: Command.REZERO_UNIT, translate: seek },
  { format: Command.SEEK_6, translate: seek },
  { format: Command.SEEK_10, translate: seek },
  { format: Command.REASSIGN_BLOCKS, translate: reassignBlocks },
  { format: Command.WRITE_LONG_10, translate: writeLong, offered: canWriteLong },
  { format: Command.WRITE_LONG_16, translate: writeLong, offered: canWriteLong },
  { format: Command.FORMAT_UNIT, translate: formatUnit },
  {
    format: Command.SANITIZE_OVERWRITE,
    translate: sanitizeOverwrite,
    offered: (drive) => drive.has("sanitizeOverwrite"),
  },
  {
    format: Command.SANITIZE_BLOCK_ERASE,
    translate: (task) => sanitize(task, { action: AtaSanitize.BLOCK_ERASE }),
    offered: (drive) => drive.has("sanitizeBlockErase"),
  },
  {
    format: Command.SANITIZE_CRYPTO_ERASE,
    translate: (task) => sanitize(task, { action: AtaSanitize.CRYPTO_SCRAMBLE }),
    offered: (drive) => drive.has("sanitizeCryptoScramble"),
  },
  {
    format: Command.SANITIZE_EXIT_FAILURE_MODE,
    translate: exitFailureMode,
    offered: (drive) => drive.has("sanitize"),
  },
  {
    format: Command.READ_BUFFER_10,
    translate: readBuffer,
    offered: (drive) => drive.has("readBuffer"),
    worksWhileStopped: true,
  },
  {
    format: Command.WRITE_BUFFER,
    translate: writeBuffer,
    offered: (drive) => drive.has("writeBuffer") || drive.has("downloadMicrocode"),
    worksWhileStopped: true,
  },
  { format: Command.SECURITY_PROTOCOL_IN, translate: (task) => securityProtocol(task, "in"), offered: isTrusted },
  { format: Command.SECURITY_PROTOCOL_OUT, translate: (task) => securityProtocol(task, "out"), offered: isTrusted },
  { format: Command.REPORT_ZONES, translate: reportZones, offered: isZoned },
  { format: Command.CLOSE_ZONE, translate: manageZone, offered: isZoned },
  { format: Command.FINISH_ZONE, translate: manageZone, offered: isZoned },
  { format: Command.OPEN_ZONE, translate: manageZone, offered: isZoned },
  { format: Command.RESET_WRITE_POINTER, translate: manageZone, offered: isZoned },
];
