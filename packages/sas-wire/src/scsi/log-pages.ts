import { getBe16, getByte, setBe16, setBe64 } from "../bytes.js";
import { invalidCdbField, type ScsiReply, type SenseData } from "./sense-conditions.js";

/** Log page codes. */
export const LogPage = {
  SUPPORTED_PAGES: 0x00,
  WRITE_ERRORS: 0x02,
  READ_ERRORS: 0x03,
  VERIFY_ERRORS: 0x05,
  NON_MEDIUM_ERRORS: 0x06,
  TEMPERATURE: 0x0d,
  START_STOP_CYCLES: 0x0e,
  SELF_TEST_RESULTS: 0x10,
  BACKGROUND_SCAN: 0x15,
  PROTOCOL_PORT: 0x18,
  INFORMATIONAL_EXCEPTIONS: 0x2f,
} as const;

/** One parameter of a log page. */
export interface LogParameter {
  readonly code: number;
  /** The default is "binary". */
  readonly format?: "counter" | "text" | "binary";
  readonly value: ArrayLike<number>;
}

const FORMAT_BITS = { counter: 0x02, text: 0x01, binary: 0x03 } as const;
const ALL_SUBPAGES = 0xff;
const SUBPAGE_FORMAT = 0x40;
const SAVE_PARAMETERS = 0x01;
const PARAMETER_CODE_RESET = 0x02;
const DEFAULT_CUMULATIVE_VALUES = 3;
const UNKNOWN_TEMPERATURE = 0xff;

/** The page that a LOG SENSE asks for. */
export function logSensePage(cdb: Uint8Array): number {
  return getByte(cdb, 2) & 0x3f;
}

/** The fields that LOG SENSE and LOG SELECT have. */
export interface LogCommand {
  /** To LOG SELECT, zero means every page. */
  readonly page: number;
  readonly subpage: number;
  readonly saves: boolean;
  /** The counters' default values are meant: LOG SENSE reads those, and LOG SELECT goes back to them. */
  readonly defaults: boolean;
}

/** Reads a LOG SENSE or LOG SELECT CDB. */
export function parseLogCdb(cdb: Uint8Array): LogCommand {
  const flags = getByte(cdb, 1);
  return {
    page: logSensePage(cdb),
    subpage: getByte(cdb, 3),
    saves: (flags & SAVE_PARAMETERS) !== 0,
    defaults: (flags & PARAMETER_CODE_RESET) !== 0 || getByte(cdb, 2) >> 6 === DEFAULT_CUMULATIVE_VALUES,
  };
}

/**
 * Answers LOG SENSE for a device with these pages and no subpages. `parameters` are those of the page that the CDB
 * names, if the device has it.
 */
export function answerLogSense(
  cdb: Uint8Array,
  pages: readonly number[],
  parameters: readonly LogParameter[] | undefined,
): ScsiReply {
  const [page, subpage, pointer] = [logSensePage(cdb), getByte(cdb, 3), getBe16(cdb, 5)];
  const listed = [LogPage.SUPPORTED_PAGES, ...pages];
  if (!listed.includes(page)) return invalidCdbField(2, 5);
  if (subpage === ALL_SUBPAGES) {
    const pairs =
      page === LogPage.SUPPORTED_PAGES ? [0, 0, 0, ALL_SUBPAGES, ...pages.flatMap((code) => [code, 0])] : [page, 0];
    return buildLogPage(page | SUBPAGE_FORMAT, subpage, pairs);
  }
  if (subpage !== 0) return invalidCdbField(3);
  if (!parameters) return buildLogPage(page, 0, listed);
  const wanted = parameters.filter(({ code }) => code >= pointer);
  if (wanted.length === 0 && pointer > 0) return invalidCdbField(5);
  return buildLogPage(
    page,
    0,
    wanted.flatMap(({ code, format = "binary", value }) => [
      code >> 8,
      code,
      FORMAT_BITS[format],
      value.length,
      ...Array.from(value),
    ]),
  );
}

function buildLogPage(code: number, subpage: number, payload: readonly number[]): Uint8Array {
  const bytes = Uint8Array.from([code, subpage, 0, 0, ...payload]);
  setBe16(bytes, 2, payload.length);
  return bytes;
}

/** Page 2Fh: the failure that the device predicts, if any. */
export function exceptionParameters(
  predicted: SenseData | undefined,
  celsius: number = UNKNOWN_TEMPERATURE,
): LogParameter[] {
  return [{ code: 0, value: [predicted?.asc ?? 0, predicted?.ascq ?? 0, celsius] }];
}

/** Page 0Dh: the temperature now, and the highest at which the device may run. */
export function temperatureParameters(
  celsius: number = UNKNOWN_TEMPERATURE,
  limitCelsius: number = UNKNOWN_TEMPERATURE,
): LogParameter[] {
  return [celsius, limitCelsius].map((value, code) => ({ code, value: [0, value] }));
}

/** One self-test, in the codes of page 10h. */
export interface SelfTestLogEntry {
  /** The SELF-TEST CODE of the SEND DIAGNOSTIC that started it. */
  readonly code: number;
  /** 0 passed, 1 and 2 aborted, 3 to 7 failed, 15 in progress. */
  readonly result: number;
  readonly powerOnHours: number;
  readonly failingLba?: number | undefined;
  readonly sense?: SenseData | undefined;
}

const SELF_TEST_ENTRIES = 20;

/** Page 10h, from the newest test to the oldest. It always has twenty parameters; unused ones are zero. */
export function selfTestParameters(results: readonly SelfTestLogEntry[]): LogParameter[] {
  return Array.from({ length: SELF_TEST_ENTRIES }, (_, index) => {
    const value = new Uint8Array(16);
    const entry = results[index];
    if (entry) {
      value[0] = (entry.code << 5) | entry.result;
      setBe16(value, 2, Math.min(entry.powerOnHours, 0xffff));
      if (entry.failingLba === undefined) value.fill(0xff, 4, 12);
      else setBe64(value, 4, entry.failingLba);
      if (entry.sense) value.set([entry.sense.key, entry.sense.asc, entry.sense.ascq], 12);
    }
    return { code: index + 1, value };
  });
}
