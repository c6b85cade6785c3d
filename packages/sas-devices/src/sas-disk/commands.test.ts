import * as wire from "@scil/sas-wire";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hex, pattern, sasHost } from "../testing/hosts.js";

const { ModeFlag, getBe16, getBe32, getBe64 } = wire;
const TEST_UNIT_READY = "00 00 00 00 00 00";
const BLOCK_ERASE = "48 02 00 00 00 00 00 00 00 00";

function cdb16(start, lba, blocks) {
  const cdb = new Uint8Array(16);
  cdb.set(hex(start));
  wire.setBe64(cdb, 2, lba);
  wire.setBe32(cdb, 10, blocks);
  return cdb;
}
const read = (host, lba, blocks = 1) => host.command(cdb16("88", lba, blocks));
const write = (host, lba, data = pattern(512)) => host.command(cdb16("8a", lba, data.length / 512), data);
const requestSense = (host) => wire.toHex(host.command("03 01 00 00 ff 00").data.subarray(1, 4), "/");
const modePage = (host, code) => host.command(Uint8Array.of(0x1a, 8, code, 0, 255, 0)).data.slice(4);
const select = (host, ...pages) => {
  const list = Uint8Array.of(0, 0, 0, 0, ...pages.flatMap((page) => [...page]));
  return host.command(Uint8Array.of(0x15, 0x10, 0, 0, list.length, 0), list);
};
function flipped(host, { page, byte, mask }) {
  const bytes = modePage(host, page);
  bytes[byte] ^= mask;
  return bytes;
}
const flip = (host, flag) => select(host, flipped(host, flag));
function logParameter(host, page, code) {
  const { data } = host.command(Uint8Array.of(0x4d, 0, 0x40 | page, 0, 0, code >> 8, code, 0x10, 0, 0));
  return data.subarray(8, 8 + data[7]);
}
function grownDefects(host) {
  const { data } = host.command("b7 0b 00 00 00 00 00 00 10 00 00 00");
  return Array.from({ length: getBe32(data, 4) / 8 }, (_, index) => getBe64(data, 8 + 8 * index));
}

describe("MODE SELECT on a SAS disk", () => {
  it("switches the write cache off, so that every write is flushed, until a reset", () => {
    const host = sasHost();
    const callsOfWrite = () => {
      host.medium.calls.length = 0;
      write(host, 0);
      return host.medium.calls;
    };
    flip(host, ModeFlag.WCE);
    expect(callsOfWrite()).toContain("flush");
    host.manage(wire.TaskFunction.LOGICAL_UNIT_RESET);
    host.command(TEST_UNIT_READY);
    expect(callsOfWrite()).toEqual(["write", "write", "response"]);
  });

  it("leaves the cache on if it cannot be emptied", () => {
    const host = sasHost();
    host.medium.failures.flush = { cause: "io", message: "" };
    expect(flip(host, ModeFlag.WCE).sense).toBe("03/0c/00");
    expect(modePage(host, 8)[2]).toBe(4);
  });

  it("changes nothing if any page of the list is at fault", () => {
    const host = sasHost();
    expect(select(host, flipped(host, ModeFlag.WCE), flipped(host, ModeFlag.ARRE)).sense).toBe("05/26/00");
    expect(select(host, flipped(host, ModeFlag.WCE).subarray(0, 10)).sense).toBe("05/1a/00");
    expect(modePage(host, 8)[2]).toBe(4);
  });

  it.each([
    "2a 00 00 00 00 00 00 00 01 00",
    "2e 00 00 00 00 00 00 00 01 00",
    "41 00 00 00 00 00 00 00 01 00",
    "42 00 00 00 00 00 00 00 18 00",
    "07 00 00 00 00 00",
    "04 00 00 00 00 00",
    BLOCK_ERASE,
  ])("protects the medium from %s with SWP", (cdb) => {
    const host = sasHost();
    write(host, 0);
    flip(host, ModeFlag.SWP);
    expect(host.command(cdb).sense).toBe("07/27/02");
    expect(read(host, 0).data).toEqual(pattern(512));
  });

  it("tells other initiators of a change, and not the one that made it", () => {
    const host = sasHost();
    const senses = [];
    const other = {
      ...host.initiator,
      address: "5000000000000002",
      receiveResponse: (_, unit) => senses.push(wire.parseSense(wire.parseSspResponse(unit).sense)?.asc),
    };
    const ask = () => host.target().receiveCommand(1, new Uint8Array(wire.SSP_COMMAND_BYTES), other);
    ask();
    select(host, modePage(host, 8));
    ask();
    flip(host, ModeFlag.D_SENSE);
    ask();
    expect(senses).toEqual([0x29, undefined, 0x2a]);
    expect(host.command(TEST_UNIT_READY).sense).toBeUndefined();
  });

  it("chooses which informational exceptions are reported", () => {
    const host = sasHost();
    flip(host, ModeFlag.TEST);
    expect(requestSense(host)).toBe("00/5d/ff");
    flip(host, ModeFlag.TEST);
    host.disk.inject({ kind: "smart-failing" });
    host.disk.inject({ kind: "temperature", celsius: 70 });
    expect(requestSense(host)).toBe("00/5d/10");
    flip(host, ModeFlag.DEXCPT);
    expect(logParameter(host, 0x2f, 0)).toEqual(hex("0b 01 46"));
    flip(host, ModeFlag.EWASC);
    expect(requestSense(host)).toBe("00/00/00");
  });
});

function cyclePower(host) {
  host.disk.inject({ kind: "power-loss" });
  host.clock.advance(1000);
  host.phy.train();
  host.phy.send("NOTIFY_ENABLE_SPINUP");
  expect(host.command(TEST_UNIT_READY).sense).toBe("06/29/01");
}

describe("a SAS disk's saved mode pages", () => {
  const [DEFAULT, SAVED] = [0x80, 0xc0];
  function save(host, ...pages) {
    const list = Uint8Array.of(0, 0, 0, 0, ...pages.flatMap((page) => [...page]));
    return host.command(Uint8Array.of(0x15, 0x11, 0, 0, list.length, 0), list);
  }
  function resetUnit(host) {
    host.manage(wire.TaskFunction.LOGICAL_UNIT_RESET);
    host.command(TEST_UNIT_READY);
  }

  it.each([resetUnit, cyclePower])("come back and are obeyed after %o", (restart) => {
    const host = sasHost();
    save(host, flipped(host, ModeFlag.WCE));
    flip(host, ModeFlag.WCE);
    expect([0, DEFAULT, SAVED].map((control) => modePage(host, control | 8)[2])).toEqual([4, 4, 0]);
    restart(host);
    host.medium.calls.length = 0;
    write(host, 0);
    expect(host.medium.calls).toContain("flush");
  });

  it("are those with something to change, and all are saved together", () => {
    const host = sasHost();
    expect([2, 8].map((code) => modePage(host, code)[0])).toEqual([0x02, 0x88]);
    flip(host, ModeFlag.SWP);
    save(host);
    resetUnit(host);
    expect(write(host, 0).sense).toBe("07/27/02");
  });

  it("stay as they were if the command fails", () => {
    const host = sasHost();
    flip(host, ModeFlag.RCD);
    expect(save(host, flipped(host, ModeFlag.ARRE)).sense).toBe("05/26/00");
    expect(modePage(host, SAVED | 8)[2]).toBe(4);
  });
});

describe("a SAS disk's error counters", () => {
  const uncorrected = (host) => [3, 5].map((page) => getBe64(logParameter(host, page, 6), 0));
  function fail(host) {
    host.disk.inject({ kind: "bad-blocks", lba: 1 });
    read(host, 1);
    host.command(cdb16("8f", 1, 1));
  }

  it.each([
    ["02 40 00 00 00 00 00 00", undefined, [1, 1]],
    ["02 43 00 00 00 00 00 00", undefined, [1, 2]],
    ["00 c5 00 00 00 00 00 00", undefined, [2, 1]],
    ["00 40 00 00 00 00 00 00", undefined, [2, 2]],
    ["02 18 00 00 00 00 00 00", undefined, [2, 2]],
    ["02 44 00 00 00 00 00 00", "05/24/00", [2, 2]],
    ["02 43 01 00 00 00 00 00", "05/24/00", [2, 2]],
    ["02 40 00 00 00 00 00 04", "05/24/00", [2, 2]],
  ])("count on from where LOG SELECT with %s leaves them", (fields, sense, counts) => {
    const host = sasHost();
    fail(host);
    expect(host.command(`4c ${fields} 00`).sense).toBe(sense);
    fail(host);
    expect(uncorrected(host)).toEqual(counts);
  });

  it("outlast a power loss, but with GLTSD only as they were last saved", () => {
    const host = sasHost();
    fail(host);
    cyclePower(host);
    flip(host, ModeFlag.GLTSD);
    fail(host);
    host.command("4d 01 43 00 00 00 00 00 ff 00");
    fail(host);
    cyclePower(host);
    expect(uncorrected(host)).toEqual([2, 2]);
  });
});

describe("a SAS disk's health", () => {
  it("follows a bad block from the read that meets it to the write that replaces it", () => {
    const host = sasHost();
    host.disk.inject({ kind: "bad-blocks", lba: 1000 });
    expect(read(host, 1000).sense).toBe("03/11/00");
    expect(host.command(cdb16("8f", 999, 3)).information).toBe(1000);
    expect([2, 3, 5].map((page) => getBe64(logParameter(host, page, 6), 0))).toEqual([0, 1, 1]);
    const finding = logParameter(host, 0x15, 1);
    expect([finding[4], getBe64(finding, 12)]).toEqual([0x13, 1000]);
    expect(host.command("1d a0 00 00 00 00").sense).toBe("04/3e/03");
    expect(getBe64(logParameter(host, 0x10, 1), 4)).toBe(1000);
    expect(grownDefects(host)).toEqual([]);
    write(host, 1000);
    expect(grownDefects(host)).toEqual([1000]);
    expect(logParameter(host, 0x15, 1)[4]).toBe(0x63);
    expect(host.command("1d a0 00 00 00 00").sense).toBeUndefined();
  });

  it("runs one background self-test at a time, for a minute", () => {
    const host = sasHost();
    host.command("1d 20 00 00 00 00");
    host.clock.advance(30_000);
    expect([requestSense(host), logParameter(host, 0x10, 1)[0]]).toEqual(["00/04/09", 0x2f]);
    expect(host.command("1d 40 00 00 00 00").sense).toBe("02/04/09");
    host.clock.advance(30_000);
    expect(logParameter(host, 0x10, 1)[0]).toBe(0x20);
    expect(host.command("1d 80 00 00 00 00").sense).toBe("05/24/00");
  });

  it("keeps the data of a good block that is reassigned, and zeroes a bad one", () => {
    const host = sasHost();
    write(host, 4, pattern(1024));
    host.disk.inject({ kind: "bad-blocks", lba: 5 });
    expect(host.command("07 00 00 00 00 00", hex("00 00 00 08 00 00 00 05 00 00 00 04")).sense).toBeUndefined();
    expect(read(host, 4, 2).data).toEqual(pattern(1024).fill(0, 512));
    expect(grownDefects(host)).toEqual([4, 5]);
  });

  it("starts from its profile", () => {
    const counters = {
      correctedFast: 1,
      correctedDelayed: 2,
      retries: 3,
      corrected: 4,
      algorithmRuns: 5,
      bytesProcessed: 6e14,
      uncorrected: 7,
    };
    const profile = {
      vendor: "ACME",
      unmap: false,
      grownDefects: 9,
      errorCounters: { read: counters },
      powerOnHours: 100,
      failing: true,
      exception: { asc: 0x5d, ascq: 0x32 },
    };
    const host = sasHost({ profile });
    expect(wire.parseInquiry(host.command("12 00 00 00 24 00").data).vendor).toBe("ACME");
    expect([0, 1, 2, 3, 4, 5, 6].map((code) => getBe64(logParameter(host, 3, code), 0))).toEqual(
      Object.values(counters),
    );
    expect(getBe16(host.command("37 00 0c 00 00 00 00 00 04 00").data, 2)).toBe(9 * 8);
    expect(getBe32(logParameter(host, 0x15, 0), 0)).toBe(6000);
    expect(requestSense(host)).toBe("00/5d/32");
    expect(host.command("42 00 00 00 00 00 00 00 00 00").sense).toBe("05/20/00");
  });
});

describe("a SAS disk's power", () => {
  it("falls on its timers, and only media access brings it back", () => {
    const host = sasHost();
    const page = modePage(host, 0x1a);
    page.set(hex("03 00 00 00 0a 00 00 00 14"), 3);
    select(host, page);
    const after = (ms) => {
      host.clock.advance(ms);
      host.command(TEST_UNIT_READY);
      return requestSense(host);
    };
    expect([after(999), after(1), after(1000)]).toEqual(["00/00/00", "00/5e/01", "00/5e/02"]);
    read(host, 0);
    expect(after(0)).toBe("00/00/00");
    expect(getBe32(logParameter(host, 0x0e, 4), 0)).toBe(2);
    host.command("1b 00 00 00 20 00");
    expect(after(5000)).toBe("00/5e/03");
  });
});

describe("a SAS disk's blocks", () => {
  it("are compared by VERIFY, which names the first byte that differs", () => {
    const host = sasHost();
    host.command(cdb16("93", 8, 4), pattern(512));
    expect(host.command(cdb16("8f 06", 8, 4), pattern(512)).sense).toBeUndefined();
    const wrong = Uint8Array.of(...pattern(512), ...pattern(512).fill(0, 7, 8));
    expect(host.command(cdb16("8f 02", 8, 2), wrong)).toMatchObject({ sense: "0e/1d/00", information: 519 });
  });

  it("are told apart by GET LBA STATUS, even on 20 TB", () => {
    const host = sasHost({ sizeBytes: 20e12 });
    host.command(cdb16("93", 1e6, 10), pattern(512));
    host.command(cdb16("93 09", 1e6 + 4, 6));
    const { data } = host.command(cdb16("9e 12", 5, 4096));
    const extents = [8, 24, 40].map((at) => [getBe64(data, at), getBe32(data, at + 8), data[at + 12]]);
    expect(extents).toEqual([
      [5, 1e6 - 5, 1],
      [1e6, 4, 0],
      [1e6 + 4, 0xffffffff, 1],
    ]);
  });

  it.each([
    ["04 10 00 00 00 00", "02/04/04"],
    ["48 82 00 00 00 00 00 00 00 00", "02/04/1b"],
  ])("are erased by %s, which keeps the disk busy for a while", (cdb, sense) => {
    const host = sasHost();
    write(host, 7);
    expect(host.command(cdb, hex("00 02 00 00")).sense).toBeUndefined();
    expect([read(host, 7).sense, host.command("1a 00 3f 00 ff 00").sense]).toEqual([sense, sense]);
    host.clock.advance(10_000);
    expect(read(host, 7).data).toEqual(new Uint8Array(512));
  });

  it("hold the last pass of an overwrite", () => {
    const host = sasHost({ sizeBytes: 2 ** 16 });
    host.command("48 01 00 00 00 00 00 00 05 00", hex("82 00 00 01 0f"));
    expect(read(host, 127).data).toEqual(new Uint8Array(512).fill(0xf0));
  });

  it("are out of use after a failed sanitize, until one succeeds", () => {
    const host = sasHost();
    host.medium.failures.flush = { cause: "io", message: "" };
    expect(host.command(BLOCK_ERASE).sense).toBe("03/31/03");
    host.medium.failures = {};
    expect(host.command("48 1f 00 00 00 00 00 00 00 00").sense).toBe("05/24/00");
    expect(read(host, 0).sense).toBe("03/31/03");
    host.command(BLOCK_ERASE);
    expect(read(host, 0).sense).toBeUndefined();
  });
});

it("a SAS disk answers any CDB of a command that it supports, with any parameter list", () => {
  const lister = sasHost();
  const { data } = lister.command("a3 0c 00 00 00 00 00 00 10 00 00 00");
  const commands = Array.from({ length: (data.length - 4) / 8 }, (_, index) => {
    const [opcode, , , action, , hasAction] = data.subarray(4 + 8 * index);
    const usage = lister.command(Uint8Array.of(0xa3, 0x0c, 3, opcode, 0, action, 0, 0, 1, 0, 0, 0)).data.slice(4);
    return { usage, action: hasAction & 1 ? action : 0 };
  });
  const bytes = (length) =>
    fc.array(fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, fc.nat(255), fc.nat(16)), {
      minLength: length,
      maxLength: length,
    });
  const step = fc.tuple(fc.constantFrom(...commands), bytes(16), bytes(48));
  const buffer = new Uint8Array(2 ** 17);
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 20 }), (steps) => {
      const host = sasHost({ sizeBytes: 2 ** 16 });
      host.disk.inject({ kind: "bad-blocks", lba: 3, count: 4 });
      for (const [{ usage, action }, fields, list] of steps) {
        const cdb = usage.map((mask, at) => (at === 0 ? mask : mask & fields[at]));
        cdb[1] |= action;
        buffer.set(list);
        expect(host.command(cdb, buffer)).toBeDefined();
        host.clock.advance(6000);
      }
    }),
    { seed: 7, numRuns: 300 },
  );
});
