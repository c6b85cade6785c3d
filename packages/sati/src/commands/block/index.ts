import { BlockCommand } from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import type { SatCommand } from "../../task.js";
import { reassignBlocks, writeLong } from "./defects.js";
import { preFetch, seek } from "./positioning.js";
import { unmap } from "./unmap.js";
import { verify, writeAndVerify } from "./verify.js";
import { writeSame } from "./write-same.js";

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
];
