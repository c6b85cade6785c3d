import {
  backgroundControlModePage,
  Command,
  type CommandFormat,
  cachingModePage,
  controlModePage,
  disconnectModePage,
  errorRecoveryModePage,
  exceptionsModePage,
  ModeFlag,
  ModePageSet,
  modeSelectListBytes,
  modeSelectSaves,
  powerConditionModePage,
  provisioningThresholdsModePage,
  Sense,
} from "@scil/sas-wire";
import { SELF_TEST_MINUTES } from "../disk/self-tests.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { type DiskCommand, type DiskUnit, reportFailure, tellOthers } from "./disk-unit.js";
import { SCAN_INTERVAL_HOURS } from "./log-pages.js";
import { phyControlModePage, refreshPhyControl, sasPortModePage } from "./port-pages.js";

export function createModePages(unit: DiskUnit): ModePageSet {
  // Fixed-format sense has 32 bits for the LBA of an error, which is too few for a large disk.
  const senseFlags = unit.store.blocks > 2 ** 32 ? [ModeFlag.D_SENSE] : [];
  return new ModePageSet(
    [
      errorRecoveryModePage({ set: [ModeFlag.AWRE] }),
      disconnectModePage(),
      // A read gives the same data in the same time, whatever RCD and DRA say.
      cachingModePage({ set: [ModeFlag.WCE, ModeFlag.DRA], changeable: [ModeFlag.WCE, ModeFlag.RCD, ModeFlag.DRA] }),
      controlModePage(
        {
          set: [ModeFlag.UNRESTRICTED_REORDERING, ...senseFlags],
          changeable: [ModeFlag.D_SENSE, ModeFlag.GLTSD, ModeFlag.SWP],
        },
        SELF_TEST_MINUTES.extended * 60,
      ),
      sasPortModePage(),
      phyControlModePage(unit),
      powerConditionModePage({ changeable: [ModeFlag.IDLE_A, ModeFlag.STANDBY_Z] }),
      exceptionsModePage({ set: [ModeFlag.EWASC], changeable: [ModeFlag.EWASC, ModeFlag.DEXCPT, ModeFlag.TEST] }),
      backgroundControlModePage(SCAN_INTERVAL_HOURS),
      provisioningThresholdsModePage(),
    ],
    { saves: true },
  );
}

function modeSense(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "unit",
    start(unit, task): void {
      const { modePages, store, writeProtected } = unit;
      refreshPhyControl(unit);
      task.reply(
        modePages.answerModeSense(task.cdb, { blocks: store.blocks, blockSize: store.blockSize, writeProtected }),
      );
    },
  };
}

function selectPages(unit: DiskUnit, task: DeviceTask): void {
  const { modePages, store } = unit;
  refreshPhyControl(unit);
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
  else if (modeSelectSaves(task.cdb)) modePages.save();
  if (modePages.snapshot().some((byte, at) => byte !== before[at]))
    tellOthers(unit, task, Sense.MODE_PARAMETERS_CHANGED);
}

function modeSelect(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "unit",
    start: (_, task) => task.data.receive(modeSelectListBytes(task.cdb)),
    finish: selectPages,
  };
}

export const MODE_COMMANDS: readonly DiskCommand[] = [
  ...[Command.MODE_SENSE_6, Command.MODE_SENSE_10].map(modeSense),
  ...[Command.MODE_SELECT_6, Command.MODE_SELECT_10].map(modeSelect),
];
