import { toHex } from "@scil/sas-wire";
import { MODERN, registers, rig } from "../../../testing/fake-drive.js";

export const ABORTED = registers(0x51, 0x04);
export const TRIM = ["trim", "deterministicTrim", "zeroesAfterTrim"];
const FAKE_DRIVE_CODES = [0x25, 0x35, 0x42, 0x60, 0x61, 0xea, 0xec];

/** The fake drive with more features. Commands that it does not know go to `answer`, and are listed in `extra`. */
export function scriptedDrive(flags = [], { identity = {}, options = {}, hostManaged = false } = {}) {
  const disk = Object.assign(rig({ ...identity, flags: [...MODERN, ...flags] }, options), {
    extra: [],
    answer: (_command) => undefined,
  });
  if (hostManaged) {
    disk.translator.deviceWasReset(
      Uint8Array.of(0x34, 0, 0x50, 1, 1, 0xcd, 0xab, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0),
    );
  }
  const { translation } = disk;
  const [start, resume] = [translation.start.bind(translation), translation.resume.bind(translation)];
  function intercept(sending) {
    let more = sending;
    while (more && !FAKE_DRIVE_CODES.includes(translation.command.fis[2])) {
      const { fis, protocol, direction, data } = translation.command;
      disk.extra.push({ registers: toHex(fis.subarray(2, 14)), how: `${protocol} ${direction}`, data });
      more = resume(disk.answer(translation.command));
    }
    return more;
  }
  translation.start = (...args) => intercept(start(...args));
  translation.resume = (...args) => intercept(resume(...args));
  return disk.identified();
}
