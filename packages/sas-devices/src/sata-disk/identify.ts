import { AtaCommand, type AtaFlag, AtaSignature, buildIdentifyDevice, writeSignatureFis } from "@scil/sas-wire";
import { FORM_FACTOR_3_5_INCH, ROTATION_RATE_RPM } from "../disk/options.js";
import { type AtaCommandHandler, type AtaDrive, MAX_TRIM_PAGES, maxMultiple, QUEUE_DEPTH } from "./drive.js";

/** Each of these has its commands in the table. */
const FEATURES: readonly AtaFlag[] = [
  "dma",
  "lba48",
  "fua",
  "writeCache",
  "flushCache",
  "flushCacheExt",
  "powerManagement",
  "generalPurposeLogging",
  "readLogDma",
  "settingsPreservation",
  "smart",
  "trim",
  "deterministicTrim",
  "zeroesAfterTrim",
];

function identifyData(drive: AtaDrive): Uint8Array {
  const { store, settings } = drive;
  const flags = new Set(FEATURES);
  if (drive.smartEnabled) flags.add("smartEnabled");
  if (store.writeCacheEnabled) flags.add("writeCacheEnabled");
  if (settings.preservedOverLinkReset) flags.add("settingsPreservationEnabled");
  return buildIdentifyDevice({
    ...drive.nameplate,
    wwn: drive.wwn,
    sectors: store.blocks,
    logicalSectorBytes: store.blockSize,
    physicalSectorExponent: 0,
    alignmentOffset: 0,
    queueDepth: QUEUE_DEPTH,
    rotationRate: ROTATION_RATE_RPM,
    formFactor: FORM_FACTOR_3_5_INCH,
    maxMultiple: maxMultiple(store),
    multiple: settings.multiple,
    dmaMode: settings.dmaMode,
    maxTrimPages: MAX_TRIM_PAGES,
    maxRate: drive.maxRate,
    currentRate: drive.currentRate,
    flags,
  });
}

export const IDENTIFY_COMMANDS: readonly AtaCommandHandler[] = [
  { code: AtaCommand.IDENTIFY_DEVICE, start: (drive, task) => task.data.send(identifyData(drive)) },
  {
    code: AtaCommand.EXECUTE_DEVICE_DIAGNOSTIC,
    start: (_, task) => writeSignatureFis(task.answer(), AtaSignature.DISK, true),
  },
];
