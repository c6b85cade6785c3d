import {
  buildReadCapacity16Cdb,
  parseCapacity16,
  parseIdentifyFrame,
  parseInquiry,
  parseSense,
  ScsiStatus,
  TaskFunction,
  TaskResponse,
  writeReadWriteCdb,
} from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import { describe, expect, it } from "vitest";
import { DISK_ADDRESS, HOST_ADDRESS, hex, pattern, sasHost } from "../testing/hosts.js";

const TEST_UNIT_READY = "00 00 00 00 00 00";
const INQUIRY = "12 00 00 00 24 00";

function io(operation, lba, blocks, fua = false) {
  const cdb = new Uint8Array(16);
  writeReadWriteCdb(cdb, operation, lba, blocks, fua);
  return cdb;
}

describe("a SAS disk", () => {
  it("identifies itself, and accepts only SSP connections to its own address", () => {
    const { phy } = sasHost();
    expect(parseIdentifyFrame(phy.link.identify)).toMatchObject({ sasAddress: DISK_ADDRESS, targetProtocols: 8 });
    const request = { protocol: "ssp", source: HOST_ADDRESS, destination: DISK_ADDRESS, rate: 6 };
    expect(phy.open({ ...request, destination: HOST_ADDRESS })).toBe("wrong-destination");
    expect(phy.open({ ...request, protocol: "smp" })).toBe("protocol-not-supported");
  });

  it("reports its power-on once, not to INQUIRY, and is not ready until it may spin up", () => {
    const host = sasHost({ ready: false, model: "BIG ONE" });
    expect(parseInquiry(host.command(INQUIRY).data).product).toBe("BIG ONE");
    expect(host.command(TEST_UNIT_READY).sense).toBe("06/29/01");
    expect(host.command(TEST_UNIT_READY).sense).toBe("02/04/11");
    expect(parseSense(host.command("03 00 00 00 12 00").data)).toMatchObject({ key: 2, asc: 4, ascq: 0x11 });
    host.phy.send("NOTIFY_ENABLE_SPINUP");
    expect(host.command(TEST_UNIT_READY).status).toBe(ScsiStatus.GOOD);
  });

  it.each([
    ["0a 00 01 02 02 00", "08 00 01 02 02 00"],
    ["2a 00 00 00 01 02 00 00 02 00", "28 00 00 00 01 02 00 00 02 00"],
    ["aa 00 00 00 01 02 00 00 00 02 00 00", "a8 00 00 00 01 02 00 00 00 02 00 00"],
  ])("writes with %s and reads it back inside the call", (write, read) => {
    const host = sasHost();
    host.send(1, write, pattern(1024));
    host.send(2, read);
    expect(host.result(2).data).toEqual(pattern(1024));
    expect(host.command(io("read", 0x102, 2)).data).toEqual(pattern(1024));
    expect(host.opens).toBe(0);
  });

  it("reaches the last block of 20 TB, and names a failed block beyond 32 bits", () => {
    const host = sasHost({ sizeBytes: 20e12 });
    const last = parseCapacity16(host.command(buildReadCapacity16Cdb()).data).blocks - 1;
    expect(last).toBe(39_062_499_999);
    expect(host.command("25 00 00 00 00 00 00 00 00 00").data).toEqual(hex("ff ff ff ff 00 00 02 00"));
    host.command(io("write", last, 1), pattern(512));
    expect(host.command(io("read", last, 1)).data).toEqual(pattern(512));
    expect(host.command(io("read", last % 2 ** 32, 1)).data).toEqual(new Uint8Array(512));
    expect(host.command(io("read", last, 2)).sense).toBe("05/21/00");
    host.medium.failures.read = { cause: "io", message: "" };
    expect(host.command(io("read", last, 1))).toMatchObject({ sense: "03/11/00", information: last });
  });

  it.each([
    ["a plain write", io("write", 0, 1), "write write response"],
    ["a FUA write", io("write", 0, 1, true), "write write flush response"],
    ["SYNCHRONIZE CACHE", "35 00 00 00 00 00 00 00 00 00", "flush response"],
    ["a stop", "1b 00 00 00 00 00", "flush response"],
  ])("flushes as %s requires before it responds", (_, cdb, calls) => {
    const host = sasHost();
    host.command(cdb);
    expect(host.medium.calls.join(" ")).toBe(calls);
  });

  it("turns failures of the host's disk into sense data, and logs the cause", () => {
    const host = sasHost();
    const problems = [];
    host.log.subscribe(({ kind, text }) => kind === "problem" && problems.push(text));
    host.medium.failures = { write: { cause: "no-space", message: "full" } };
    expect(host.command(io("write", 0, 1)).sense).toBe("07/27/07");
    host.medium.failures = { flush: { cause: "io", message: "broken" } };
    expect(host.command(io("write", 0, 1, true)).sense).toBe("03/0c/00");
    expect(problems).toEqual(["full", "broken"]);
  });

  it("needs a start after a stop", () => {
    const host = sasHost();
    host.command("1b 00 00 00 00 00");
    expect(host.command(io("read", 0, 1)).sense).toBe("02/04/02");
    host.command("1b 00 00 00 01 00");
    expect(host.command(io("read", 0, 1)).status).toBe(ScsiStatus.GOOD);
  });

  it("zeroes just the blocks that are unmapped", () => {
    const host = sasHost();
    host.command(io("write", 0, 3), pattern(1536));
    const list = hex("00 16 00 10 00 00 00 00 00 00 00 00 00 00 00 01 00 00 00 01 00 00 00 00");
    expect(host.command("42 00 00 00 00 00 00 00 18 00", list).status).toBe(ScsiStatus.GOOD);
    expect(host.command(io("read", 0, 3)).data).toEqual(pattern(1536).fill(0, 512, 1024));
  });

  it("refuses unknown commands, unknown fields and other LUNs", () => {
    const host = sasHost();
    expect(host.command("ff 00 00 00 00 00").sense).toBe("05/20/00");
    expect(host.command("28 20 00 00 00 00 00 00 01 00").sense).toBe("05/24/00");
    expect(host.command(TEST_UNIT_READY, undefined, 1).sense).toBe("05/25/00");
    expect(host.command(INQUIRY, undefined, 1).data[0]).toBe(0x7f);
  });

  it("says which operations it supports", () => {
    const host = sasHost();
    expect(host.command("a3 0c 01 12 00 00 00 00 01 00 00 00").data).toEqual(hex("00 03 00 06 12 01 ff ff ff 00"));
    expect(host.command("a3 0c 01 83 00 00 00 00 01 00 00 00").data).toEqual(hex("00 01 00 00"));
    expect(host.command("a3 0c 01 9e 00 00 00 00 01 00 00 00").sense).toBe("05/24/00");
  });

  it("survives arbitrary frames, and answers every well-formed one", () => {
    const host = sasHost({ sizeBytes: 2 ** 16 });
    const random = new Random(2);
    const sparse = (length) => Uint8Array.from({ length }, () => (random.chance(0.15) ? random.below(256) : 0));
    const buffer = new Uint8Array(2 ** 16);
    for (let round = 0; round < 20_000; round++) {
      buffer.set(sparse(40));
      expect(host.command(Uint8Array.of(round, ...sparse(15)), buffer)).toBeDefined();
      host.target().receiveCommand(1, sparse(random.below(64)), host.initiator);
      host.target().receiveTask(1, sparse(random.below(32)), host.initiator);
    }
  });
});

describe("a SAS disk with latency", () => {
  it("opens its own connection to answer, and retries one that is rejected", () => {
    const host = sasHost({ latencyMs: 5 });
    host.rejects.push("retry", "retry");
    host.transferResults.push("retry");
    host.send(1, io("write", 0, 1), pattern(512));
    host.clock.advance(5 + 1 + 2 + 3);
    expect(host.result(1)).toBeUndefined();
    host.clock.advance(1);
    expect([host.result(1).status, host.opens]).toEqual([ScsiStatus.GOOD, 4]);
    expect(host.command(io("read", 0, 1)).data).toEqual(pattern(512));
  });

  it("gives up on an initiator that never accepts, and tells it later", () => {
    const host = sasHost({ latencyMs: 5 });
    host.rejects = Array(1000).fill("retry");
    host.send(1, TEST_UNIT_READY);
    host.clock.advance(2100);
    expect(host.clock.runningTimers).toBe(0);
    host.rejects = [];
    expect(host.command(TEST_UNIT_READY).sense).toBe("06/29/07");
  });

  it("holds 256 commands, and answers TASK SET FULL to the next", () => {
    const host = sasHost({ latencyMs: 5 });
    for (let tag = 0; tag <= 256; tag++) host.send(tag, TEST_UNIT_READY);
    expect(host.result(256).status).toBe(ScsiStatus.TASK_SET_FULL);
    host.clock.advance(5);
    for (let tag = 0; tag < 256; tag++) expect(host.result(tag).status).toBe(ScsiStatus.GOOD);
  });

  it("aborts one task and leaves its neighbour", () => {
    const host = sasHost({ latencyMs: 5 });
    host.send(1, io("write", 0, 1));
    host.send(2, TEST_UNIT_READY);
    expect(host.manage(TaskFunction.QUERY_TASK, 1)).toBe(TaskResponse.SUCCEEDED);
    expect(host.manage(TaskFunction.ABORT_TASK, 1)).toBe(TaskResponse.COMPLETE);
    expect(host.manage(TaskFunction.QUERY_TASK, 1)).toBe(TaskResponse.COMPLETE);
    host.clock.advance(5);
    expect([host.result(1), host.result(2).status]).toEqual([undefined, ScsiStatus.GOOD]);
    expect(host.medium.calls).not.toContain("write");
  });

  it.each([
    ["ABORT TASK SET", (host) => host.manage(TaskFunction.ABORT_TASK_SET), undefined],
    ["CLEAR TASK SET", (host) => host.manage(TaskFunction.CLEAR_TASK_SET), undefined],
    ["LOGICAL UNIT RESET", (host) => host.manage(TaskFunction.LOGICAL_UNIT_RESET), "06/29/03"],
    ["I_T NEXUS RESET", (host) => host.manage(TaskFunction.I_T_NEXUS_RESET), "06/29/07"],
    ["a hard reset", (host) => host.phy.send("HARD_RESET"), "06/29/02"],
    ["a link reset", (host) => host.phy.train(), "06/29/07"],
    ["an overlapped tag", (host) => host.send(2, TEST_UNIT_READY), undefined],
  ])("drops its tasks on %s", (_, act, attention) => {
    const host = sasHost({ latencyMs: 5 });
    host.send(1, TEST_UNIT_READY);
    host.send(2, TEST_UNIT_READY);
    act(host);
    expect(host.command(TEST_UNIT_READY).sense).toBe(attention);
    expect(host.result(1)).toBeUndefined();
  });
});

it("a SAS disk is away for downMs after a power loss, and then starts as at power-on", () => {
  const host = sasHost();
  expect(host.command(TEST_UNIT_READY).status).toBe(ScsiStatus.GOOD);
  host.disk.inject({ kind: "power-loss", downMs: 300 });
  host.clock.advance(299);
  host.phy.train();
  expect(host.phy.link).toBeUndefined();
  host.clock.advance(2);
  host.phy.train();
  expect(host.command(TEST_UNIT_READY).sense).toBe("06/29/01");
  expect(host.command(TEST_UNIT_READY).sense).toBe("02/04/11");
});
