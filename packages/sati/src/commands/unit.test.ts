import { buildIdentifyDevice, parseSense, toHex } from "@scil/sas-wire";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commandTable } from "../command-table.js";
import { Translation, Translator } from "../index.js";
import { hex, MODERN, registers, rig } from "../testing/fake-drive.js";

const HEALTHY = [...MODERN, "smart", "smartEnabled", "smartSelfTest", "powerManagement"];
const OK = registers(0x50, 0, 0xc24f00, 0xff);
const TEST_UNIT_READY = "00 00 00 00 00 00";
const REQUEST_SENSE = "03 01 00 00 fc 00";
const READ = "28 00 00 00 00 00 00 00 01 00";

/** A translator whose drive answers with `respond`. `sent` has each command's code, features and count. */
function scripted(respond = () => OK, { flags = HEALTHY, ...options } = {}) {
  const identity = rig({ flags }).drive;
  const translator = new Translator(options);
  const run = (cdb, direction = "none", buffer = 0) => {
    const data = typeof buffer === "number" ? new Uint8Array(buffer) : buffer;
    const translation = new Translation();
    const sent = [];
    let more = translation.start(translator, hex(cdb), direction, data);
    while (more) {
      const { command } = translation;
      const isIdentify = command.fis[2] === 0xec;
      if (isIdentify) command.data.set(buildIdentifyDevice(identity));
      else sent.push(toHex(Uint8Array.of(command.fis[2], command.fis[3], command.fis[12])));
      more = translation.resume(isIdentify ? undefined : respond(command));
    }
    const sense = parseSense(translation.sense);
    const error = sense && toHex(Uint8Array.of(sense.key, sense.asc, sense.ascq), "/");
    return { sent, error, sense: translation.sense, data: toHex(data.subarray(0, translation.transferredBytes)) };
  };
  const select = (edit, code) => {
    const list = hex(run(`1a 08 ${code} 00 ff 00`, "in", 255).data);
    list.fill(0, 0, 4);
    edit(list.subarray(4));
    return run(`15 10 00 00 ${list.length.toString(16)} 00`, "out", list);
  };
  return { run, select };
}

describe("START STOP UNIT", () => {
  test.each([
    ["00 01", ["42 00 01"]],
    ["00 00", ["ea 00 00", "e0 00 00"]],
    ["00 04", ["e0 00 00"]],
    ["00 10", ["42 00 01"]],
    ["00 20", ["ea 00 00", "e1 00 00"]],
    ["01 24", ["e1 44 00"]],
    ["00 30", ["ea 00 00", "e0 00 00"]],
  ])("with %s sends %j", (bytes, sent) => {
    expect(scripted().run(`1b 00 00 ${bytes} 00`)).toMatchObject({ error: undefined, sent });
  });

  test.each(["00 02", "00 50", "01 30"])("with %s is refused", (bytes) => {
    expect(scripted().run(`1b 00 00 ${bytes} 00`)).toMatchObject({ error: "05/24/00", sent: [] });
  });

  test("keeps a stopped drive from its medium until it is started", () => {
    const { run } = scripted();
    run("1b 00 00 00 00 00");
    expect(run(READ, "in", 512)).toMatchObject({ error: "02/04/02", sent: [] });
    expect(run(TEST_UNIT_READY).error).toBe("02/04/02");
    expect(run(REQUEST_SENSE, "in", 8)).toMatchObject({ data: "72 02 04 02 00 00 00 00", sent: [] });
    expect(run("12 00 00 00 24 00", "in", 36).error).toBeUndefined();
    run("1b 00 00 00 01 00");
    expect(run(READ, "in", 512).error).toBeUndefined();
  });

  test("does not stop a drive whose flush failed", () => {
    const { run } = scripted(({ fis }) => (fis[2] === 0xea ? registers(0x51, 0x04) : OK));
    expect(run("1b 00 00 00 00 00")).toMatchObject({ error: "0b/2c/00", sent: ["ea 00 00"] });
    expect(run(TEST_UNIT_READY).error).toBeUndefined();
  });
});

describe("MODE SELECT", () => {
  test.each([
    ["WCE", "08", [0x00], 2, ["ef 82 00"]],
    ["DRA", "08", [0x20], 12, ["ef 55 00"]],
    ["DEXCPT", "1c", [0x08], 2, ["b0 d9 00"]],
    ["a minute's standby timer", "1a", [1, 0, 0, 0, 0, 0, 0, 0x02, 0x58], 3, ["e2 00 0c"]],
    ["an hour's standby timer", "1a", [1, 0, 0, 0, 0, 0, 0, 0x8c, 0xa0], 3, ["e2 00 f2"]],
    ["nothing", "02", [], 2, []],
  ])("of %s sends only that change", (_, code, bytes, at, sent) => {
    expect(scripted().select((page) => page.set(bytes, at), code)).toMatchObject({ error: undefined, sent });
  });

  test("of D_SENSE changes the format of later sense", () => {
    const { run, select } = scripted();
    expect(run("c5 00 00 00 00 00").sense[0]).toBe(0x70);
    select((page) => page.set([0x06], 2), "0a");
    expect(run("c5 00 00 00 00 00").sense[0]).toBe(0x72);
  });

  test("changes nothing if any bit of the list may not change", () => {
    expect(scripted().select((page) => page.set([0x01], 2), "08")).toMatchObject({ error: "05/26/00", sent: [] });
  });

  test("keeps no timer that the drive refused", () => {
    const { run, select } = scripted(() => registers(0x51, 0x04));
    expect(select((page) => page.set([1], 3), "1a").error).toBe("0b/00/00");
    expect(run("1a 08 1a 00 08 00", "in", 8).data).toBe("2b 00 10 00 1a 26 00 00");
  });
});

describe("REQUEST SENSE", () => {
  test("sends no SMART command to a drive in standby", () => {
    const { run } = scripted(() => registers(0x50, 0, 0, 0x00));
    run("1b 00 00 00 30 00");
    expect(run(REQUEST_SENSE, "in", 4)).toMatchObject({ data: "72 00 5e 04", sent: ["e5 00 00"] });
  });

  test("tells of a predicted failure", () => {
    expect(scripted(() => registers(0x50, 0, 0x2cf400, 0xff)).run(REQUEST_SENSE, "in", 4).data).toBe("72 00 5d 10");
  });

  test("and TEST UNIT READY tell how far a sanitize has come", () => {
    const ending = registers(0x50, 0, 0x4000);
    ending[13] = 0x40;
    const { run } = scripted(() => ending, { flags: [...HEALTHY, "sanitize"] });
    expect(run(TEST_UNIT_READY).error).toBe("02/04/1b");
    expect(run(REQUEST_SENSE, "in", 16).data).toBe("72 02 04 1b 00 00 00 08 02 06 00 00 80 40 00 00");
  });
});

describe("SEND DIAGNOSTIC", () => {
  test.each([
    ["04", 0x81],
    ["20", 0x01],
    ["40", 0x02],
    ["80", 0x7f],
    ["a0", 0x81],
    ["c0", 0x82],
  ])("with %s runs SMART routine %i", (byte, routine) => {
    const routines = [];
    const { run } = scripted(({ fis, data }) => {
      if (fis[3] === 0xd4) routines.push(fis[4]);
      if (fis[3] === 0xd0) data[363] = 0xf9;
      return OK;
    });
    expect(run(`1d ${byte} 00 00 00 00`).error).toBeUndefined();
    expect(routines).toEqual([routine]);
  });

  test("reports a foreground test that fails", () => {
    expect(scripted(() => registers(0x51, 0x04, 0x2cf400)).run("1d a0 00 00 00 00").error).toBe("04/3e/03");
  });

  test("verifies three sectors of a drive that has no self-test", () => {
    const { run } = scripted(undefined, { flags: MODERN });
    expect(run("1d 04 00 00 00 00").sent).toEqual(["42 00 01", "42 00 01", "42 00 01"]);
    expect(run("1d 20 00 00 00 00").error).toBe("05/24/00");
  });
});

describe("LOG SENSE", () => {
  const logSense = (run, page, length) => run(`4d 00 ${page} 00 00 00 00 02 00 00`, "in", length).data;
  const FAILED_AT_1234H = hex("02 70 10 00 00 34 12 00 00");

  test.each([
    ["SMART", []],
    ["extended", ["generalPurposeLogging"]],
  ])("gives a read failure from the %s self-test log", (_, flags) => {
    const respond = ({ fis, data }) => {
      if (fis[4] === 0) data[14] = 1;
      if (fis[4] === 6) data.set([1, 0, ...FAILED_AT_1234H]);
      if (fis[4] === 6) data[508] = 1;
      if (fis[4] === 7) data.set([1, 0, 1, 0, ...FAILED_AT_1234H]);
      return OK;
    };
    const { run } = scripted(respond, { flags: [...HEALTHY, ...flags] });
    expect(logSense(run, "50", 24)).toBe("10 00 01 90 00 01 03 10 47 00 00 10 00 00 00 00 00 00 12 34 03 40 87 00");
  });

  test.each([
    [41, "29"],
    [-5, "00"],
    [0x80, "ff"],
  ])("gives SCT's temperature byte %i as %s", (reading, byte) => {
    const respond = ({ data }) => {
      data.fill(reading);
      return OK;
    };
    const { run } = scripted(respond, { flags: [...HEALTHY, "sct"] });
    expect(logSense(run, "4d", 10)).toBe(`0d 00 00 0c 00 00 03 02 00 ${byte}`);
    expect(logSense(run, "6f", 11)).toBe(`2f 00 00 07 00 00 03 03 00 00 ${byte}`);
  });
});

describe("ATA PASS-THROUGH", () => {
  test.each(["00", "02"])("with protocol byte %s resets the device and returns its signature", (byte) => {
    const { run } = scripted(({ protocol }) => (protocol === "soft-reset" ? registers(0x50, 1, 1, 1) : OK));
    const { sense } = run(`85 ${byte} 20${" 00".repeat(13)}`);
    expect(toHex(sense.subarray(8))).toBe("09 0c 00 01 00 01 00 01 00 00 00 00 40 50");
  });
});

test("UNMAP needs zeroes after TRIM only with the quirk", () => {
  const support = (flags, unmapNeedsZeroes) =>
    scripted(undefined, { flags: [...MODERN, "trim", ...flags], unmapNeedsZeroes }).run(
      "a3 0c 01 42 00 00 00 00 00 02 00 00",
      "in",
      2,
    ).data;
  expect(support([], false)).toBe("00 03");
  expect(support([], true)).toBe("00 01");
  expect(support(["zeroesAfterTrim", "deterministicTrim"], true)).toBe("00 03");
  const { run } = scripted(undefined, { flags: [...MODERN, "trim"], unmapNeedsZeroes: true });
  expect(run("42 00 00 00 00 00 00 00 00 00").error).toBe("05/20/00");
});

test("an operation code is listed exactly when it is not refused as unknown", () => {
  const { run } = scripted();
  const list = hex(run("a3 0c 00 00 00 00 00 00 10 00 00 00", "in", 4096).data).subarray(4);
  const listed = new Set(list.filter((_, at) => at % 8 === 0));
  for (const { format } of commandTable.entries) {
    const cdb = format.usage.map((byte, at) => (at === 0 || (format.opcode === 0x7f && at >= 7 && at <= 9) ? byte : 0));
    if (format.serviceAction !== undefined && format.opcode !== 0x7f) cdb[1] = format.serviceAction;
    expect(scripted().run(toHex(cdb)).error !== "05/20/00", toHex(cdb)).toBe(listed.has(format.opcode));
  }
});

test("arbitrary CDBs, parameter lists and answers end in a status, whatever came before", () => {
  const sparse = (maxLength) =>
    fc.array(fc.oneof({ weight: 5, arbitrary: fc.constant(0) }, fc.nat(24), fc.nat(255)), { maxLength, size: "max" });
  const command = fc.record({
    format: fc.constantFrom(...commandTable.entries.map(({ format }) => format)),
    bits: sparse(32),
    list: sparse(64),
    answer: fc.uint8Array({ minLength: 1, maxLength: 16 }),
    ending: fc.oneof({ weight: 4, arbitrary: fc.constant(OK) }, fc.uint8Array({ maxLength: 20 })),
  });
  const extras = ["trim", "sanitize", "sanitizeBlockErase", "sct", "generalPurposeLogging", "writeUncorrectable"];
  const property = fc.property(fc.subarray(extras), fc.array(command, { maxLength: 5 }), (flags, commands) => {
    const identifyData = buildIdentifyDevice(rig({ flags: [...HEALTHY, ...flags], sectors: 2048 }).drive);
    const translator = new Translator();
    const translation = new Translation();
    for (const { format, bits, list, answer, ending } of commands) {
      // Only usable bits are set, so that the CDB gets past the table and into its translation.
      const cdb = format.usage.map((used, at) => (at === 0 ? used : used & (bits[at] ?? 0)));
      if (format.opcode === 0x7f) cdb.set(format.usage.subarray(7, 10), 7);
      else if (format.serviceAction !== undefined) cdb[1] = (cdb[1] & 0xe0) | format.serviceAction;
      let more = translation.start(translator, cdb, format.direction, Uint8Array.from(list));
      // A drive may claim for ever to be busy with a long operation, so the transport's patience is the bound.
      for (let sent = 0; more && sent < 100; sent++) {
        const { fis, direction, data } = translation.command;
        if (fis[2] === 0xec && data.length === 512) data.set(identifyData);
        else if (direction === "in")
          for (let at = 0; at < Math.min(data.length, 1024); at++) data[at] = answer[at % answer.length];
        more = translation.resume(fis[2] === 0xec ? undefined : ending);
      }
      if (more) continue;
      expect(translation.status).toBe(translation.sense.length > 0 ? 2 : 0);
      expect(translation.transferredBytes).toBeLessThanOrEqual(list.length);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 600 });
});
