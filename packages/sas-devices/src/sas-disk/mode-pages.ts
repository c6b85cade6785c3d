import {
  Command,
  cachingPage,
  controlPage,
  errorRecoveryPage,
  exceptionsPage,
  ModeFlag,
  type ModePage,
  ModePageCode,
  ModePageSet,
  modePage,
  setBe16,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import { RETRY_LIMIT_MS } from "../transport/pacer.js";
import type { DiskCommand } from "./disk-unit.js";

const PROTOCOL_SAS = 0x06;

function sasPortPage(): ModePage {
  const page = modePage(ModePageCode.PROTOCOL_PORT, 0, 16);
  page.defaults[2] = PROTOCOL_SAS;
  const nexusLossTimeOffset = 4;
  setBe16(page.defaults, nexusLossTimeOffset, RETRY_LIMIT_MS);
  return page;
}

export function createModePages(store: BlockStore): ModePageSet {
  // Fixed-format sense has 32 bits for the LBA of an error, which is too few for a large disk.
  const senseFlags = store.blocks > 2 ** 32 ? [ModeFlag.D_SENSE] : [];
  return new ModePageSet([
    errorRecoveryPage(),
    cachingPage({ set: [ModeFlag.WCE, ModeFlag.DRA] }),
    controlPage({ set: [ModeFlag.GLTSD, ModeFlag.UNRESTRICTED_REORDERING, ...senseFlags] }),
    sasPortPage(),
    exceptionsPage(),
  ]);
}

export const MODE_COMMANDS: readonly DiskCommand[] = [Command.MODE_SENSE_6, Command.MODE_SENSE_10].map((format) => ({
  format,
  needs: "unit",
  start: ({ modePages, store }, task) => task.reply(modePages.answerModeSense(task.cdb, store)),
}));
