import {
  AtaCommand,
  AtaFastestMode,
  AtaFeature,
  type AtaFlag,
  AtaTransferMode,
  fisCount,
  fisFeatures,
  SataFeature,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import { type AtaCommandHandler, type AtaDrive, reportFailure } from "./drive.js";

type Subcommand = (drive: AtaDrive, task: AtaTask, value: number) => void;

function setTransferMode({ settings, features }: AtaDrive, task: AtaTask, mode: number): void {
  const within = (base: number, fastest: number): boolean => mode >= base && mode <= base + fastest;
  if (
    within(AtaTransferMode.ULTRA_DMA, AtaFastestMode.ULTRA_DMA) ||
    within(AtaTransferMode.MULTIWORD_DMA, AtaFastestMode.MULTIWORD_DMA)
  ) {
    if (features.flags.has("dma")) settings.dmaMode = mode;
    else task.abort();
  } else if (!within(AtaTransferMode.PIO_DEFAULT, 1) && !within(AtaTransferMode.PIO, AtaFastestMode.PIO)) {
    task.abort();
  }
}

function switchSataFeature(enabled: boolean): Subcommand {
  return ({ settings }, task, feature) => {
    if (feature === SataFeature.SETTINGS_PRESERVATION) settings.preservedOverLinkReset = enabled;
    else task.abort();
  };
}

function switchWriteCache(enabled: boolean): Subcommand {
  return ({ store, monitor }, task) => {
    if (!monitor.sct.defersWriteCache(enabled)) reportFailure(task, store.setWriteCache(enabled));
  };
}

function switchLookAhead(enabled: boolean): Subcommand {
  return ({ settings }) => {
    settings.lookAhead = enabled;
  };
}

function switchApm(enabled: boolean): Subcommand {
  return ({ settings }, task, level) => {
    if (enabled && (level === 0 || level === 0xff)) task.abort();
    else settings.apmLevel = enabled ? level : undefined;
  };
}

/** Each with the feature that it needs. */
const SUBCOMMANDS = new Map<number, readonly [Subcommand, AtaFlag?]>([
  [AtaFeature.SET_TRANSFER_MODE, [setTransferMode]],
  [AtaFeature.ENABLE_WRITE_CACHE, [switchWriteCache(true), "writeCache"]],
  [AtaFeature.DISABLE_WRITE_CACHE, [switchWriteCache(false), "writeCache"]],
  [AtaFeature.ENABLE_LOOK_AHEAD, [switchLookAhead(true), "lookAhead"]],
  [AtaFeature.DISABLE_LOOK_AHEAD, [switchLookAhead(false), "lookAhead"]],
  [AtaFeature.ENABLE_APM, [switchApm(true), "advancedPowerManagement"]],
  [AtaFeature.DISABLE_APM, [switchApm(false), "advancedPowerManagement"]],
  [AtaFeature.ENABLE_SATA_FEATURE, [switchSataFeature(true), "settingsPreservation"]],
  [AtaFeature.DISABLE_SATA_FEATURE, [switchSataFeature(false), "settingsPreservation"]],
]);

export const SETTINGS_COMMANDS: readonly AtaCommandHandler[] = [
  {
    code: AtaCommand.SET_FEATURES,
    start(drive, task): void {
      const [subcommand, flag] = SUBCOMMANDS.get(fisFeatures(task.fis) & 0xff) ?? [];
      if (subcommand && (!flag || drive.has(flag))) subcommand(drive, task, fisCount(task.fis) & 0xff);
      else task.abort();
    },
  },
  {
    code: AtaCommand.SET_MULTIPLE_MODE,
    start({ features, settings }, task): void {
      const sectors = fisCount(task.fis) & 0xff;
      const isPowerOfTwoOrZero = (sectors & (sectors - 1)) === 0;
      if (isPowerOfTwoOrZero && sectors <= features.maxMultiple) settings.multiple = sectors;
      else task.abort();
    },
  },
];
