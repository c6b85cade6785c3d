/** The questions about a drive's health that several commands ask. */
import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaSelfTestStatus,
  parseSmartSelfTest,
  Sense,
  type SenseData,
  SenseKey,
  SmartFeature,
  SmartKey,
  smartKey,
  writeSmartFis,
} from "@scil/sas-wire";
import type { Steps, Task } from "../task.js";

/** One page from SMART READ DATA, or from SMART READ LOG with the log's address. */
export function* readSmartPage({ request }: Task, feature: number, address = 0): Steps<Uint8Array> {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  request.set(AtaCommand.SMART, "pio", "in", page);
  writeSmartFis(request.fis, feature, address, 1);
  yield "must-succeed";
  return page;
}

/** The failure that the drive predicts, if any. */
export function* predictedFailure({ request }: Task): Steps<SenseData | undefined> {
  request.set(AtaCommand.SMART);
  writeSmartFis(request.fis, SmartFeature.RETURN_STATUS);
  const registers = yield "must-succeed";
  const isFailing = registers && smartKey(registers) === SmartKey.THRESHOLD_EXCEEDED;
  return isFailing ? Sense.HARDWARE_IMPENDING_FAILURE : undefined;
}

/** How far the running self-test has come; undefined if there is none. */
export function* selfTestProgress(task: Task): Steps<SenseData | undefined> {
  const { status, remainingTenths } = parseSmartSelfTest(yield* readSmartPage(task, SmartFeature.READ_DATA));
  if (status !== AtaSelfTestStatus.IN_PROGRESS) return undefined;
  return { ...Sense.SELF_TEST_IN_PROGRESS, key: SenseKey.NO_SENSE, progress: Math.max(0, 1 - remainingTenths / 10) };
}
