import {
  AtaCommand,
  type AtaFlag,
  type AtaIdentity,
  buildIdentifyDevice,
  buildIdentifyLog,
  identifyLogPages,
  patchIdentifyDevice,
  writeSignatureFis,
} from "@scil/sas-wire";
import type { AtaCommandHandler, AtaDrive, ExtraLog } from "./drive.js";
import { MAX_OPEN_ZONES } from "./zones.js";

function liveFlags(drive: AtaDrive): Set<AtaFlag> {
  const { settings } = drive;
  const state: Partial<Record<AtaFlag, boolean>> = {
    smartEnabled: false, // unless the monitor says so
    mediaStatus: drive.store.readOnly,
    writeCacheEnabled: drive.store.writeCacheEnabled,
    lookAheadEnabled: settings.lookAhead,
    advancedPowerManagementEnabled: settings.apmLevel !== undefined,
    settingsPreservationEnabled: settings.preservedOverLinkReset,
    ...drive.security.state(),
  };
  // Object.keys forgets the type of the keys.
  const candidates = [...drive.features.flags, ...(Object.keys(state) as AtaFlag[])];
  return new Set([...candidates.filter((flag) => state[flag] ?? true), ...drive.monitor.enabledFlags()]);
}

/** The answer to IDENTIFY DEVICE. A clone answers with the real drive's data, brought up to date. */
export function identifyData(drive: AtaDrive, original: Uint8Array | undefined): Uint8Array {
  const { settings } = drive;
  const identity: AtaIdentity = {
    ...drive.features,
    ...drive.nameplate,
    firmware: drive.microcode.revision,
    wwn: drive.wwn,
    sectors: drive.store.blocks,
    multiple: settings.multiple,
    dmaMode: settings.dmaMode,
    apmLevel: settings.apmLevel,
    masterIdentifier: drive.has("security") ? drive.security.masterIdentifier : undefined,
    maxRate: drive.maxRate,
    currentRate: drive.currentRate,
    flags: liveFlags(drive),
  };
  return original ? patchIdentifyDevice(original, identity) : buildIdentifyDevice(identity);
}

export function identifyLog(drive: AtaDrive): ExtraLog {
  const zoned = drive.zones && { unrestrictedReads: true, maxOpenZones: MAX_OPEN_ZONES };
  return { pages: identifyLogPages(zoned !== undefined), read: () => buildIdentifyLog(drive.identifyData(), zoned) };
}

export const IDENTIFY_COMMANDS: readonly AtaCommandHandler[] = [
  { code: AtaCommand.IDENTIFY_DEVICE, start: (drive, task) => task.data.send(drive.identifyData()) },
  {
    code: AtaCommand.EXECUTE_DEVICE_DIAGNOSTIC,
    start: (drive, task) => writeSignatureFis(task.answer(), drive.signature, true),
  },
];
