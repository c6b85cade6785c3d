import {
  Command,
  type CommandFormat,
  cachingModePage,
  controlModePage,
  disconnectModePage,
  errorRecoveryModePage,
  exceptionsModePage,
  invalidCdbField,
  ModeFlag,
  type ModePage,
  ModePageCode,
  ModePageSet,
  modePage,
  modeSelectListBytes,
  modeSelectSaves,
  powerConditionModePage,
  provisioningThresholdsModePage,
  Sense,
  setBe16,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import { SELF_TEST_MINUTES } from "../disk/self-tests.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { RETRY_LIMIT_MS } from "../transport/pacer.js";
import { type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";
import { SCAN_INTERVAL_HOURS } from "./log-pages.js";
import { PROTOCOL_SAS } from "./log-parameters.js";

function sasPortModePage(): ModePage {
  const page = modePage(ModePageCode.PROTOCOL_PORT, 0, 16);
  page.defaults[2] = PROTOCOL_SAS;
  const nexusLossTimeOffset = 4;
  setBe16(page.defaults, nexusLossTimeOffset, RETRY_LIMIT_MS);
  return page;
}

/** The Background Control subpage, of a disk that scans its medium. */
function backgroundControlModePage(scanIntervalHours: number): ModePage {
  const page = modePage(ModePageCode.INFORMATIONAL_EXCEPTIONS, 1, 16);
  const scanEnabled = 0x01;
  page.defaults[4] = scanEnabled;
  setBe16(page.defaults, 6, scanIntervalHours);
  return page;
}

export function createModePages(store: BlockStore): ModePageSet {
  // Fixed-format sense has 32 bits for the LBA of an error, which is too few for a large disk.
  const senseFlags = store.blocks > 2 ** 32 ? [ModeFlag.D_SENSE] : [];
  return new ModePageSet([
    errorRecoveryModePage({ set: [ModeFlag.AWRE] }),
    disconnectModePage(),
    cachingModePage({ set: [ModeFlag.WCE, ModeFlag.DRA], changeable: [ModeFlag.WCE] }),
    controlModePage(
      {
        set: [ModeFlag.UNRESTRICTED_REORDERING, ...senseFlags],
        changeable: [ModeFlag.D_SENSE, ModeFlag.SWP],
      },
      SELF_TEST_MINUTES.extended * 60,
    ),
    sasPortModePage(),
    powerConditionModePage({ changeable: [ModeFlag.IDLE_A, ModeFlag.STANDBY_Z] }),
    exceptionsModePage({ set: [ModeFlag.EWASC], changeable: [ModeFlag.EWASC, ModeFlag.DEXCPT, ModeFlag.TEST] }),
    backgroundControlModePage(SCAN_INTERVAL_HOURS),
    provisioningThresholdsModePage(),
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
      if (modeSelectSaves(task.cdb)) task.fail(invalidCdbField(1, 0));
      else task.data.receive(modeSelectListBytes(task.cdb));
    },
    finish: selectPages,
  };
}

export const MODE_COMMANDS: readonly DiskCommand[] = [
  ...[Command.MODE_SENSE_6, Command.MODE_SENSE_10].map(modeSense),
  ...[Command.MODE_SELECT_6, Command.MODE_SELECT_10].map(modeSelect),
];
