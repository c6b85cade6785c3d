/** The parameters of the log pages that a SAS disk keeps about its medium and its motor. */

import type { LogParameter, SenseData } from "@scil/sas-wire";
import { setBe16, setBe32, setBe64 } from "@scil/sas-wire";

function be32(count: number): Uint8Array {
  const bytes = new Uint8Array(4);
  setBe32(bytes, 0, Math.min(count, 0xffffffff));
  return bytes;
}

/** Pages 02h, 03h, 05h and 06h: 64-bit counters, with parameter codes from 0. */
export function counterParameters(counts: readonly number[]): LogParameter[] {
  return counts.map((count, code) => {
    const value = new Uint8Array(8);
    setBe64(value, 0, count);
    return { code, format: "counter", value };
  });
}

/** The contents of page 0Eh. */
interface StartStopHistory {
  readonly manufactured: { readonly year: number; readonly week: number };
  readonly ratedStartCycles: number;
  readonly startCycles: number;
  readonly ratedLoadCycles: number;
  readonly loadCycles: number;
}

/** Page 0Eh. The accounting date, which a host would set, is blank. */
export function startStopParameters(history: StartStopHistory): LogParameter[] {
  const { year, week } = history.manufactured;
  const dates = [`${year}`.padStart(4, "0") + `${week}`.padStart(2, "0"), " ".repeat(6)];
  const counts = [history.ratedStartCycles, history.startCycles, history.ratedLoadCycles, history.loadCycles];
  return [
    ...dates.map((date) => ({ format: "text" as const, value: Array.from(date, (digit) => digit.charCodeAt(0)) })),
    ...counts.map((count) => ({ value: be32(count) })),
  ].map((parameter, index) => ({ ...parameter, code: index + 1 }));
}

/** What has become of a block that a scan could not read. */
export const ReassignStatus = { PENDING: 0x1, REASSIGNED_BY_HOST: 0x6 } as const;

/** One finding of page 15h. */
interface ScanFinding {
  readonly lba: number;
  readonly powerOnMinutes: number;
  readonly status: number;
  readonly sense: SenseData;
}

/** Page 15h has parameter codes for this many findings. */
export const MAX_SCAN_FINDINGS = 2048;
const WAITING_FOR_NEXT_SCAN = 0x08;

/** Page 15h, of a disk that is between scans. */
export function backgroundScanParameters(
  powerOnMinutes: number,
  scans: number,
  findings: readonly ScanFinding[],
): LogParameter[] {
  const status = new Uint8Array(12);
  status.set(be32(powerOnMinutes));
  status[5] = WAITING_FOR_NEXT_SCAN;
  for (const offset of [6, 10]) setBe16(status, offset, Math.min(scans, 0xffff));
  const values = findings.slice(0, MAX_SCAN_FINDINGS).map(({ lba, powerOnMinutes, status, sense }) => {
    const value = new Uint8Array(20);
    value.set([...be32(powerOnMinutes), (status << 4) | sense.key, sense.asc, sense.ascq]);
    setBe64(value, 12, lba);
    return value;
  });
  return [status, ...values].map((value, code) => ({ code, value }));
}
