import { getLe16 } from "../bytes.js";

/** How many pages a log has, by the directory in log 00h; zero if the device lacks it. */
export function logDirectoryPages(directory: Uint8Array, address: number): number {
  return getLe16(directory, address * 2);
}
