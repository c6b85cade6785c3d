/** MODE SENSE and MODE SELECT. The drive owns most settings, so the pages are made from fresh IDENTIFY data each time. */
import {
  AtaCommand,
  AtaFeature,
  type AtaFlag,
  backgroundControlModePage,
  cachingModePage,
  controlModePage,
  disconnectModePage,
  errorRecoveryModePage,
  exceptionsModePage,
  invalidCdbField,
  ModeFlag,
  ModePageCode,
  ModePageSet,
  modeSelectListBytes,
  modeSelectSaves,
  powerConditionModePage,
  powerTimerMs,
  provisioningThresholdsModePage,
  Sense,
  SmartFeature,
  setFisCount,
  setFisFeatures,
  writeSmartFis,
} from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { identifyDrive, type Steps, type Task } from "../task.js";
import type { Unit } from "../unit.js";
import { isWriteProtected } from "./media-status.js";

/** A mode page bit that stands for a feature of the drive. */
interface Switch {
  readonly flag: ModeFlag;
  /** The bit is set when the feature is off. */
  readonly isInverted: boolean;
  readonly supported: AtaFlag;
  readonly enabled: AtaFlag;
  readonly command: number;
  readonly enable: number;
  readonly disable: number;
}

const SWITCHES: readonly Switch[] = [
  {
    flag: ModeFlag.WCE,
    isInverted: false,
    supported: "writeCache",
    enabled: "writeCacheEnabled",
    command: AtaCommand.SET_FEATURES,
    enable: AtaFeature.ENABLE_WRITE_CACHE,
    disable: AtaFeature.DISABLE_WRITE_CACHE,
  },
  {
    flag: ModeFlag.DRA,
    isInverted: true,
    supported: "lookAhead",
    enabled: "lookAheadEnabled",
    command: AtaCommand.SET_FEATURES,
    enable: AtaFeature.ENABLE_LOOK_AHEAD,
    disable: AtaFeature.DISABLE_LOOK_AHEAD,
  },
  {
    flag: ModeFlag.DEXCPT,
    isInverted: true,
    supported: "smart",
    enabled: "smartEnabled",
    command: AtaCommand.SMART,
    enable: SmartFeature.ENABLE,
    disable: SmartFeature.DISABLE,
  },
];

const MS_PER_DECISECOND = 100;

/** MODE SENSE(6) and (10). */
export function* modeSense(task: Task): Steps {
  const drive = yield* identifyDrive(task);
  const writeProtected = yield* isWriteProtected(task, drive);
  const { blocks, blockSize } = drive;
  return currentPages(task.unit, drive).answerModeSense(task.cdb, { blocks, blockSize, writeProtected });
}

/** MODE SELECT(6) and (10). The whole list is checked before anything changes, and only changes reach the drive. */
export function* modeSelect(task: Task): Steps {
  const { cdb, unit, request } = task;
  if (modeSelectSaves(cdb)) return invalidCdbField(1, 0);
  const list = task.data.subarray(0, modeSelectListBytes(cdb));
  if (list.length < modeSelectListBytes(cdb)) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  const drive = yield* identifyDrive(task);
  const pages = currentPages(unit, drive);
  const timerBefore = standbyTimerMs(pages);
  const refusal = pages.applyModeSelect(cdb, list, drive);
  if (refusal) return refusal;

  for (const setting of SWITCHES) {
    const isSet = pages.get(setting.flag);
    if (isSet === isSetOn(drive, setting)) continue;
    const feature = isSet === setting.isInverted ? setting.disable : setting.enable;
    request.set(setting.command);
    if (setting.command === AtaCommand.SMART) writeSmartFis(request.fis, feature);
    else setFisFeatures(request.fis, feature);
    yield "must-succeed";
    unit.drive = undefined;
  }
  if (standbyTimerMs(pages) !== timerBefore) yield* setStandbyTimer(task, standbyTimerMs(pages));
  unit.powerConditionPage = pages.current(ModePageCode.POWER_CONDITION);
  unit.wantsDescriptorSense = pages.get(ModeFlag.D_SENSE);
  task.transferredBytes = list.length;
  return undefined;
}

function* setStandbyTimer({ request, unit }: Task, timerMs: number | undefined): Steps<void> {
  // Both STANDBY and IDLE set the timer, and enter their own state at once. To ATA, a count of zero is no timer.
  if (timerMs === undefined) request.set(unit.isStopped ? AtaCommand.STANDBY : AtaCommand.IDLE);
  else request.set(AtaCommand.STANDBY);
  setFisCount(request.fis, standbyCountFor((timerMs ?? 0) / MS_PER_DECISECOND));
  yield "must-succeed";
}

function standbyTimerMs(pages: ModePageSet): number | undefined {
  const page = pages.current(ModePageCode.POWER_CONDITION);
  return page && powerTimerMs(page, "STANDBY_Z");
}

function isSetOn({ identity }: Drive, { enabled, isInverted }: Switch): boolean {
  return identity.flags.has(enabled) !== isInverted;
}

function currentPages(unit: Unit, drive: Drive): ModePageSet {
  unit.modeDefaults ??= drive;
  const pages = defaultPages(unit.modeDefaults);
  for (const setting of SWITCHES) pages.set(setting.flag, isSetOn(drive, setting));
  pages.set(ModeFlag.D_SENSE, unit.wantsDescriptorSense);
  if (unit.powerConditionPage) pages.current(ModePageCode.POWER_CONDITION)?.set(unit.powerConditionPage);
  return pages;
}

function defaultPages(drive: Drive): ModePageSet {
  const { flags } = drive.identity;
  const switchesOf = (page: number): { set: ModeFlag[]; changeable: ModeFlag[] } => {
    const settings = SWITCHES.filter(({ flag }) => flag.page === page);
    return {
      set: settings.filter((setting) => isSetOn(drive, setting)).map(({ flag }) => flag),
      changeable: settings.filter(({ supported }) => flags.has(supported)).map(({ flag }) => flag),
    };
  };
  const reordering = drive.queueDepth > 0 ? [ModeFlag.UNRESTRICTED_REORDERING] : [];
  return new ModePageSet([
    errorRecoveryModePage({ set: [ModeFlag.AWRE] }),
    disconnectModePage(),
    cachingModePage(switchesOf(ModePageCode.CACHING)),
    controlModePage({ set: [ModeFlag.GLTSD, ...reordering], changeable: [ModeFlag.D_SENSE] }),
    powerConditionModePage({ changeable: flags.has("powerManagement") ? [ModeFlag.STANDBY_Z] : [] }),
    exceptionsModePage(switchesOf(ModePageCode.INFORMATIONAL_EXCEPTIONS)),
    backgroundControlModePage(),
    provisioningThresholdsModePage(),
  ]);
}

/** The Count register of STANDBY for a SCSI condition timer, which counts tenths of a second (SAT). */
function standbyCountFor(deciseconds: number): number {
  if (deciseconds <= 12_000) return Math.ceil(deciseconds / 50); // steps of 5 seconds
  if (deciseconds <= 12_600) return 0xfc; // 21 minutes
  if (deciseconds <= 12_750) return 0xff; // 21 minutes 15 seconds
  if (deciseconds <= 198_000) return 0xf0 + Math.max(1, Math.floor(deciseconds / 18_000)); // half hours
  return 0xfd; // 8 to 12 hours
}
