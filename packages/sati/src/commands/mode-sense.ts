import { cachingPage, controlPage, errorRecoveryPage, ModeFlag, ModePageSet } from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { identifyDrive, type Steps, type Task } from "../task.js";

/** MODE SENSE(6) and (10). The drive owns the cache settings, so it is asked every time. */
export function* modeSense(task: Task): Steps {
  const drive = yield* identifyDrive(task);
  task.unit.modePages ??= defaultPages(drive);
  const pages = task.unit.modePages;
  const cacheFlags = cachingFlags(drive);
  for (const flag of [ModeFlag.WCE, ModeFlag.DRA]) pages.set(flag, cacheFlags.includes(flag));
  return pages.answerModeSense(task.cdb, drive);
}

function defaultPages(drive: Drive): ModePageSet {
  const reordering = drive.queueDepth > 0 ? [ModeFlag.UNRESTRICTED_REORDERING] : [];
  return new ModePageSet([
    errorRecoveryPage({ set: [ModeFlag.AWRE] }),
    cachingPage({ set: cachingFlags(drive) }),
    controlPage({ set: [ModeFlag.GLTSD, ...reordering] }),
  ]);
}

function cachingFlags({ identity: { flags } }: Drive): ModeFlag[] {
  return [
    ...(flags.has("writeCacheEnabled") ? [ModeFlag.WCE] : []),
    ...(flags.has("lookAheadEnabled") ? [] : [ModeFlag.DRA]),
  ];
}
