import {
  backgroundControlPage,
  Command,
  type CommandFormat,
  cachingPage,
  controlPage,
  disconnectPage,
  errorRecoveryPage,
  exceptionsPage,
  ModeFlag,
  type ModePage,
  ModePageCode,
  ModePageSet,
  modePage,
  modeSelectLength,
  powerConditionPage,
  provisioningThresholdsPage,
  refuseSavePages,
  Sense,
  setBe16,
  UnitCommand,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import { SELF_TEST_MINUTES } from "../disk/self-tests.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { RETRY_LIMIT_MS } from "../transport/pacer.js";
import { type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";
import { SCAN_INTERVAL_HOURS } from "./log-pages.js";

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
    errorRecoveryPage({ set: [ModeFlag.AWRE] }),
    disconnectPage(),
    cachingPage({ set: [ModeFlag.WCE, ModeFlag.DRA], changeable: [ModeFlag.WCE] }),
    controlPage(
      {
        set: [ModeFlag.UNRESTRICTED_REORDERING, ...senseFlags],
        changeable: [ModeFlag.D_SENSE, ModeFlag.SWP],
      },
      SELF_TEST_MINUTES.extended * 60,
    ),
    sasPortPage(),
    powerConditionPage({ changeable: [ModeFlag.IDLE_A, ModeFlag.STANDBY_Z] }),
    exceptionsPage({ set: [ModeFlag.EWASC], changeable: [ModeFlag.EWASC, ModeFlag.DEXCPT, ModeFlag.TEST] }),
    backgroundControlPage(SCAN_INTERVAL_HOURS),
    provisioningThresholdsPage(),
  ]);
}

function modeSense(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "unit",
    start: ({ modePages, store: { blocks, blockSize }, writeProtected }, task) =>
      task.reply(modePages.answerModeSense(task.cdb, { blocks, blockSize, writeProtected })),
  };
}

function selectPages(unit: DiskUnit, task: DeviceTask): void {
  const { modePages, store } = unit;
  const before = modePages.snapshot();
  const refusal = modePages.applyModeSelect(task.cdb, task.data.bytes, store);
  if (refusal) task.fail(refusal);
  else if (modePages.get(ModeFlag.TEST) && modePages.get(ModeFlag.DEXCPT))
    task.fail(Sense.INVALID_FIELD_IN_PARAMETER_LIST);
  else {
    // SPC: what is in the cache reaches the medium before write protection begins.
    const protects = modePages.get(ModeFlag.SWP) && !unit.writeProtected;
    reportFailure(unit, task, "write", (protects ? store.flush() : undefined) ?? unit.obeyModePages());
  }
  if (task.failed) modePages.restore(before);
  if (modePages.snapshot().every((byte, at) => byte === before[at])) return;
  for (const nexus of unit.ports().flatMap((port) => port.nexuses))
    if (nexus !== task.nexus) nexus.raise(Sense.MODE_PARAMETERS_CHANGED);
}

function modeSelect(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "unit",
    start(_, task): void {
      const refusal = refuseSavePages(task.cdb);
      if (refusal) task.fail(refusal);
      else task.data.receive(modeSelectLength(task.cdb));
    },
    finish: selectPages,
  };
}

export const MODE_COMMANDS: readonly DiskCommand[] = [
  ...[Command.MODE_SENSE_6, Command.MODE_SENSE_10].map(modeSense),
  ...[UnitCommand.MODE_SELECT_6, UnitCommand.MODE_SELECT_10].map(modeSelect),
];
