import {
  AtaCommand,
  AtaError,
  AtaLog,
  buildSmartData,
  buildSmartThresholds,
  fisFeatures,
  parseSmartFis,
  SmartFeature,
  SmartKey,
  SmartSwitch,
  setSmartKey,
  smartKey,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";
import { finishLogWrite, type LogRequest, readLog, startLogWrite } from "./logs.js";

function featureOf({ fis }: AtaTask): number {
  return fisFeatures(fis) & 0xff;
}

function logRequest({ fis }: AtaTask): LogRequest {
  const { argument, count } = parseSmartFis(fis);
  return { access: "smart", address: argument, firstPage: 0, pages: count };
}

function execute({ monitor }: AtaDrive, task: AtaTask): void {
  const outcome = monitor.routines.execute(parseSmartFis(task.fis).argument);
  if (outcome === "refused") task.abort();
  else if (outcome === "failed") setSmartKey(task.fail(AtaError.ABRT), SmartKey.THRESHOLD_EXCEEDED);
  else setSmartKey(task.answer(), SmartKey.NORMAL);
}

function switchAutomaticOffline({ monitor }: AtaDrive, task: AtaTask): void {
  const { count } = parseSmartFis(task.fis);
  if (count !== SmartSwitch.OFF && count !== SmartSwitch.AUTOMATIC_OFFLINE_ON) task.abort();
  else monitor.routines.setAutomatic(count !== SmartSwitch.OFF);
}

/** No attribute is ever unsaved, which the standard allows with autosave on or off. */
function switchAutosave(_: AtaDrive, task: AtaTask): void {
  const { count } = parseSmartFis(task.fis);
  if (count !== SmartSwitch.OFF && count !== SmartSwitch.AUTOSAVE_ON) task.abort();
}

function switchSmart(drive: AtaDrive, enabled: boolean): void {
  const { monitor } = drive;
  drive.smartEnabled = enabled;
  if (enabled) return;
  monitor.routines.stop("aborted");
  monitor.routines.setAutomatic(false);
}

const SUBCOMMANDS = new Map<number, (drive: AtaDrive, task: AtaTask) => void>([
  [
    SmartFeature.READ_DATA,
    ({ monitor }, task) => task.data.send(buildSmartData(monitor.attributes.read(), monitor.routines.activity)),
  ],
  [
    SmartFeature.READ_THRESHOLDS,
    ({ monitor }, task) => task.data.send(buildSmartThresholds(monitor.attributes.read())),
  ],
  [SmartFeature.AUTOSAVE, switchAutosave],
  [SmartFeature.SAVE_ATTRIBUTES, (_, task) => task.answer()],
  [SmartFeature.EXECUTE_OFFLINE_IMMEDIATE, execute],
  [SmartFeature.READ_LOG, (drive, task) => readLog(drive, task, logRequest(task))],
  [SmartFeature.WRITE_LOG, (drive, task) => startLogWrite(drive, task, logRequest(task))],
  [SmartFeature.ENABLE, (drive) => switchSmart(drive, true)],
  [SmartFeature.DISABLE, (drive) => switchSmart(drive, false)],
  [SmartFeature.RETURN_STATUS, ({ monitor }, task) => setSmartKey(task.answer(), monitor.smartKey)],
  [SmartFeature.AUTOMATIC_OFFLINE, switchAutomaticOffline],
]);

/** SCT only borrows SMART's log commands, and goes on without it. */
function worksWhileDisabled(task: AtaTask): boolean {
  const feature = featureOf(task);
  if (feature !== SmartFeature.READ_LOG && feature !== SmartFeature.WRITE_LOG) return feature === SmartFeature.ENABLE;
  const { address } = logRequest(task);
  return address === AtaLog.SCT_COMMAND || address === AtaLog.SCT_DATA;
}

export const SMART: AtaCommandHandler = {
  code: AtaCommand.SMART,
  start(drive, task): void {
    const subcommand = SUBCOMMANDS.get(featureOf(task));
    const available = drive.has("smart") && (drive.smartEnabled || worksWhileDisabled(task));
    if (subcommand && available && smartKey(task.fis) === SmartKey.NORMAL) subcommand(drive, task);
    else task.abort();
  },
  finish(drive, task): void {
    if (featureOf(task) === SmartFeature.WRITE_LOG) finishLogWrite(drive, task, logRequest(task));
  },
};
