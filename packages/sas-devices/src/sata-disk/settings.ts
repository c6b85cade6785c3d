import {
  AtaCommand,
  AtaFastestMode,
  AtaFeature,
  AtaTransferMode,
  fisCount,
  fisFeatures,
  SataFeature,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import { type AtaCommandHandler, type AtaDrive, maxMultiple, reportFailure } from "./drive.js";

type Subcommand = (drive: AtaDrive, task: AtaTask, value: number) => void;

function setTransferMode({ settings }: AtaDrive, task: AtaTask, mode: number): void {
  const within = (base: number, fastest: number): boolean => mode >= base && mode <= base + fastest;
  if (
    within(AtaTransferMode.ULTRA_DMA, AtaFastestMode.ULTRA_DMA) ||
    within(AtaTransferMode.MULTIWORD_DMA, AtaFastestMode.MULTIWORD_DMA)
  ) {
    settings.dmaMode = mode;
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

const SUBCOMMANDS = new Map<number, Subcommand>([
  [AtaFeature.ENABLE_WRITE_CACHE, ({ store }, task) => reportFailure(task, store.setWriteCache(true))],
  [AtaFeature.DISABLE_WRITE_CACHE, ({ store }, task) => reportFailure(task, store.setWriteCache(false))],
  [AtaFeature.SET_TRANSFER_MODE, setTransferMode],
  [AtaFeature.ENABLE_SATA_FEATURE, switchSataFeature(true)],
  [AtaFeature.DISABLE_SATA_FEATURE, switchSataFeature(false)],
]);

export const SETTINGS_COMMANDS: readonly AtaCommandHandler[] = [
  {
    code: AtaCommand.SET_FEATURES,
    start(drive, task): void {
      const subcommand = SUBCOMMANDS.get(fisFeatures(task.fis) & 0xff);
      if (subcommand) subcommand(drive, task, fisCount(task.fis) & 0xff);
      else task.abort();
    },
  },
  {
    code: AtaCommand.SET_MULTIPLE_MODE,
    start({ store, settings }, task): void {
      const sectors = fisCount(task.fis) & 0xff;
      const isPowerOfTwoOrZero = (sectors & (sectors - 1)) === 0;
      if (isPowerOfTwoOrZero && sectors <= maxMultiple(store)) settings.multiple = sectors;
      else task.abort();
    },
  },
];
