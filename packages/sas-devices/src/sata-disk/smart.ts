import {
  AtaCommand,
  buildSmartData,
  buildSmartThresholds,
  fisFeatures,
  type SmartAttribute,
  SmartFeature,
  SmartKey,
  setSmartKey,
  smartKey,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";

const PREFAILURE = 0x33;
const OLD_AGE = 0x32;
const Attribute = { REALLOCATED_SECTORS: 5, POWER_ON_HOURS: 9, TEMPERATURE: 194, PENDING_SECTORS: 197 } as const;

function attributesOf({ store, health }: AtaDrive): SmartAttribute[] {
  const sound = { flags: OLD_AGE, value: 100, worst: 100, threshold: 0 };
  const spares = health.predictsFailure ? 1 : 100;
  return [
    {
      id: Attribute.REALLOCATED_SECTORS,
      flags: PREFAILURE,
      value: spares,
      worst: spares,
      threshold: 10,
      raw: store.reallocatedBlocks,
    },
    { ...sound, id: Attribute.POWER_ON_HOURS, raw: health.powerOnHours },
    { ...sound, id: Attribute.TEMPERATURE, raw: health.temperatureCelsius },
    { ...sound, id: Attribute.PENDING_SECTORS, raw: store.badBlocks.count },
  ];
}

const SUBCOMMANDS = new Map<number, (drive: AtaDrive, task: AtaTask) => void>([
  [SmartFeature.READ_DATA, (drive, task) => task.data.send(buildSmartData(attributesOf(drive)))],
  [SmartFeature.READ_THRESHOLDS, (drive, task) => task.data.send(buildSmartThresholds(attributesOf(drive)))],
  [
    SmartFeature.RETURN_STATUS,
    ({ health }, task) =>
      setSmartKey(task.answer(), health.predictsFailure ? SmartKey.THRESHOLD_EXCEEDED : SmartKey.NORMAL),
  ],
]);

export const SMART: AtaCommandHandler = {
  code: AtaCommand.SMART,
  start(drive, task): void {
    const feature = fisFeatures(task.fis) & 0xff;
    const subcommand = SUBCOMMANDS.get(feature);
    if (smartKey(task.fis) !== SmartKey.NORMAL || (!drive.smartEnabled && feature !== SmartFeature.ENABLE))
      task.abort();
    else if (feature === SmartFeature.ENABLE || feature === SmartFeature.DISABLE)
      drive.smartEnabled = feature === SmartFeature.ENABLE;
    else if (subcommand) subcommand(drive, task);
    else task.abort();
  },
};
