import {
  AtaCommand as Ata,
  AtaError,
  AtaFeature,
  AtaLog,
  AtaPowerMode,
  AtaSelfTestStatus,
  ataPageIsIntact,
  buildSctCommand,
  buildSelectiveLog,
  getLe16,
  getLe48,
  parseSelfTestLog,
  parseSmartSelfTest,
  SctAction,
  SctFunction,
  SctOutcome,
  SctSelector,
  SctWriteCache,
  SmartFeature,
  SmartKey,
  SmartRoutine,
  sctStatusCelsius,
} from "@scil/sas-wire";
import { describe, expect, it } from "vitest";
import { pattern, sataHost } from "../testing/hosts.js";
import { SataDisk } from "./sata-disk.js";

const BLOCKS = 100_000;
const MINUTE_MS = 60_000;
const GOOD = { status: 0x50, error: 0 };
const ABORTED = { status: 0x51, error: AtaError.ABRT };

function rig(options = {}) {
  const host = sataHost({ sizeBytes: BLOCKS * 512, ...options });
  const disk = new SataDisk(host);
  host.phy.unplug();
  host.phy.plug(disk.phy);
  host.phy.train();
  host.clock.advance(0);
  const smart = (features, argument = 0, count = 0, data = new Uint8Array(512)) =>
    host.command(Ata.SMART, { features, lba: SmartKey.NORMAL * 256 + argument, count }, data);
  const log = (address, count = 1) =>
    host.command(Ata.READ_LOG_EXT, { lba: address, count }, new Uint8Array(count * 512));
  function attributes() {
    const [data, limits] = [smart(SmartFeature.READ_DATA).data, smart(SmartFeature.READ_THRESHOLDS).data];
    return Array.from({ length: 30 }, (_, index) => 2 + index * 12)
      .filter((at) => data[at] !== 0)
      .map((at) => ({
        id: data[at],
        flags: getLe16(data, at + 1),
        value: data[at + 3],
        worst: data[at + 4],
        threshold: limits[at + 1],
        raw: getLe48(data, at + 5),
      }));
  }
  const sct = (action, functionCode, selector, value = 0, options = 0) =>
    host.command(
      Ata.WRITE_LOG_EXT,
      { lba: AtaLog.SCT_COMMAND, count: 1 },
      buildSctCommand({ action, functionCode, selector, value, options }),
    );
  return Object.assign(host, {
    disk,
    smart,
    log,
    attributes,
    sct,
    raw: (id) => attributes().find((attribute) => attribute.id === id).raw,
    execute: (routine) => smart(SmartFeature.EXECUTE_OFFLINE_IMMEDIATE, routine),
    selfTest: () => parseSmartSelfTest(smart(SmartFeature.READ_DATA).data),
    selfTests: () => parseSelfTestLog("extended", log(AtaLog.EXTENDED_SELF_TESTS).data),
    passes: () => smart(SmartFeature.RETURN_STATUS).lba === SmartKey.NORMAL * 256,
    powerMode: () => host.command(Ata.CHECK_POWER_MODE).count,
  });
}

describe("a SATA disk's self-test", () => {
  it.each([
    ["SHORT", 1],
    ["EXTENDED", 2],
    ["CONVEYANCE", 1],
  ])("of the %s kind counts down for %i minutes, and then is in both logs", (kind, minutes) => {
    const host = rig();
    host.execute(SmartRoutine[kind]);
    expect(host.selfTest()).toEqual({ status: AtaSelfTestStatus.IN_PROGRESS, remainingTenths: 9, extendedMinutes: 2 });
    host.clock.advance(minutes * MINUTE_MS * 0.7);
    expect(host.selfTest().remainingTenths).toBe(3);
    host.clock.advance(minutes * MINUTE_MS * 0.3 - 1);
    expect(host.selfTests()).toEqual([]);
    host.clock.advance(1);
    expect(host.selfTests()).toMatchObject([{ routine: SmartRoutine[kind], status: 0, remainingTenths: 0 }]);
    const older = host.smart(SmartFeature.READ_LOG, AtaLog.SELF_TESTS, 1).data;
    expect(parseSelfTestLog("smart", older)).toEqual(host.selfTests());
  });

  it("stops when it reaches a bad block, which is uncorrectable until it is written", () => {
    const host = rig();
    host.disk.inject({ kind: "bad-blocks", lba: BLOCKS / 2 });
    host.execute(SmartRoutine.EXTENDED);
    host.clock.advance(MINUTE_MS - 100);
    expect([host.selfTest().status, host.raw(198)]).toEqual([AtaSelfTestStatus.IN_PROGRESS, 0]);
    host.clock.advance(200);
    expect(host.selfTests()).toMatchObject([
      { status: AtaSelfTestStatus.READ_FAILURE, remainingTenths: 5, failingLba: BLOCKS / 2 },
    ]);
    expect(host.raw(198)).toBe(1);
    host.command(Ata.WRITE_DMA_EXT, { lba: BLOCKS / 2, count: 1 });
    expect(host.raw(198)).toBe(0);
  });

  it.each([
    ["the abort routine", (host) => host.execute(SmartRoutine.ABORT), "ABORTED"],
    ["standby", (host) => host.command(Ata.STANDBY_IMMEDIATE), "ABORTED"],
    ["a reset", (host) => host.softReset(), "INTERRUPTED"],
  ])("is ended by %s", (_, end, status) => {
    const host = rig();
    host.execute(SmartRoutine.SHORT);
    host.clock.advance(MINUTE_MS / 2);
    end(host);
    expect(host.selfTests()).toMatchObject([{ status: AtaSelfTestStatus[status], remainingTenths: 5 }]);
  });

  it("fails its command if it is captive and finds a bad block", () => {
    const host = rig();
    expect(host.execute(SmartRoutine.SHORT_CAPTIVE)).toMatchObject(GOOD);
    host.disk.inject({ kind: "bad-blocks", lba: 7 });
    expect(host.execute(SmartRoutine.SHORT_CAPTIVE)).toMatchObject({ ...ABORTED, lba: 0x2cf400 });
    expect(host.selfTests().map(({ failingLba }) => failingLba)).toEqual([7, undefined]);
  });

  it("has failed on a block that it met, though a write healed that before anyone asked", () => {
    const host = rig();
    host.disk.inject({ kind: "bad-blocks", lba: 7 });
    host.execute(SmartRoutine.SHORT);
    host.clock.advance(MINUTE_MS);
    host.command(Ata.WRITE_DMA_EXT, { lba: 7, count: 1 });
    expect(host.selfTests()).toMatchObject([{ failingLba: 7 }]);
  });

  it("has passed, though a block was marked bad before anyone asked", () => {
    const host = rig();
    host.execute(SmartRoutine.SHORT);
    host.clock.advance(MINUTE_MS);
    host.command(Ata.WRITE_UNCORRECTABLE_EXT, { features: 0x55, lba: 7, count: 1 });
    expect(host.selfTests()).toMatchObject([{ status: AtaSelfTestStatus.PASSED }]);
  });

  it("holds the standby timer back until it has ended", () => {
    const host = rig();
    host.command(Ata.IDLE, { count: 1 });
    host.execute(SmartRoutine.SHORT);
    host.clock.advance(MINUTE_MS + 4999);
    expect(host.powerMode()).toBe(AtaPowerMode.ACTIVE);
    host.clock.advance(1);
    expect(host.powerMode()).toBe(AtaPowerMode.STANDBY);
  });
});

describe("a SATA disk's selective self-test", () => {
  const SPANS = [
    [5000, 5999],
    [0, 0],
    [1000, 1999],
  ];
  function select(host, ends, scansAfter = false) {
    const spans = ends.map(([firstLba, lastLba]) => ({ firstLba, lastLba }));
    const page = buildSelectiveLog({ spans, scansAfter, pendingMinutes: 0 });
    return host.smart(SmartFeature.WRITE_LOG, AtaLog.SELECTIVE_SELF_TEST, 1, page);
  }
  function progress(host) {
    const { data } = host.smart(SmartFeature.READ_LOG, AtaLog.SELECTIVE_SELF_TEST, 1);
    return { lba: getLe48(data, 492), span: getLe16(data, 500), flags: getLe16(data, 502) };
  }

  it.each([
    [0, 0],
    [999, 0],
    [1000, 3],
    [1999, 3],
    [2000, 0],
    [5000, 1],
    [6000, 0],
  ])("finds bad block %i only if it is in a span: %i", (lba, span) => {
    for (const routine of [SmartRoutine.SELECTIVE, SmartRoutine.SELECTIVE_CAPTIVE]) {
      const host = rig();
      host.disk.inject({ kind: "bad-blocks", lba });
      select(host, SPANS);
      host.execute(routine);
      host.clock.advance(MINUTE_MS);
      expect(progress(host)).toMatchObject({ span, lba: span ? lba : 0 });
      expect(host.selfTests()).toMatchObject([{ routine, failingLba: span ? lba : undefined }]);
    }
  });

  it("shows how far it has come, and keeps its log from the host until it ends", () => {
    const host = rig();
    select(host, SPANS);
    host.execute(SmartRoutine.SELECTIVE);
    host.clock.advance(MINUTE_MS * 0.75);
    expect(progress(host)).toMatchObject({ span: 3, lba: 1500 });
    expect(select(host, SPANS)).toMatchObject(ABORTED);
    host.execute(SmartRoutine.ABORT);
    expect(select(host, SPANS)).toMatchObject(GOOD);
  });

  it.each([
    [9, 8],
    [9, BLOCKS],
  ])("is refused for the span from %i to %i", (...span) => {
    const host = rig();
    select(host, [span]);
    expect(host.execute(SmartRoutine.SELECTIVE)).toMatchObject(ABORTED);
    expect(host.selfTests()).toEqual([]);
  });

  it("is followed by a scan of the rest, if the host asks", () => {
    const host = rig();
    host.disk.inject({ kind: "bad-blocks", lba: 9000 });
    select(host, SPANS, true);
    host.execute(SmartRoutine.SELECTIVE);
    host.clock.advance(MINUTE_MS * 1.5);
    expect([progress(host).flags, host.raw(198)]).toEqual([0x12, 0]);
    host.clock.advance(MINUTE_MS * 0.5);
    expect([progress(host).flags, host.raw(198)]).toEqual([0x02, 1]);
  });
});

describe("a SATA disk's health", () => {
  it("counts every bad block once an off-line scan has ended", () => {
    const host = rig();
    host.disk.inject({ kind: "bad-blocks", lba: 10, count: 3 });
    host.execute(SmartRoutine.COLLECT);
    expect(host.raw(198)).toBe(0);
    host.clock.advance(MINUTE_MS);
    expect(host.raw(198)).toBe(3);
  });

  it("logs the disk's errors around the ring, and not the host's mistakes", () => {
    const host = rig();
    host.disk.inject({ kind: "bad-blocks", lba: 0, count: 20 });
    for (let lba = 1; lba <= 11; lba++) host.command(Ata.READ_DMA_EXT, { lba, count: 1 });
    host.command(Ata.READ_DMA_EXT, { lba: BLOCKS, count: 1 });
    host.command(0xff);
    const summary = host.smart(SmartFeature.READ_LOG, AtaLog.SUMMARY_ERRORS, 1).data;
    expect([summary[1], getLe16(summary, 452), ataPageIsIntact(summary)]).toEqual([1, 11, true]);
    expect([0, 1, 2, 3, 4].map((slot) => summary[2 + slot * 90 + 63])).toEqual([11, 7, 8, 9, 10]);
  });

  it("can be read without waking the disk, which counts a start when something does", () => {
    const host = rig();
    host.command(Ata.STANDBY_IMMEDIATE);
    const starts = host.raw(4);
    const directory = host.log(AtaLog.DIRECTORY).data;
    for (let address = 1; address < AtaLog.SCT_DATA; address++) {
      const pages = getLe16(directory, address * 2);
      expect(host.log(address, Math.max(pages, 1))).toMatchObject(pages > 0 ? GOOD : ABORTED);
    }
    expect([host.passes(), host.powerMode()]).toEqual([true, AtaPowerMode.STANDBY]);
    host.command(Ata.READ_DMA_EXT, { count: 1 });
    expect(host.raw(4)).toBe(starts + 1);
  });

  it.each([
    [{ id: 5, value: 11 }, true],
    [{ id: 5, value: 10 }, false],
    [{ id: 5, threshold: 100 }, false],
    [{ id: 9, value: 1, threshold: 50 }, true],
    [{ id: 177, value: 4, threshold: 5 }, false],
  ])("with the attribute %j passes: %s", (fault, passes) => {
    const host = rig();
    host.disk.inject({ kind: "attribute", ...fault });
    expect(host.attributes().find(({ id }) => id === fault.id)).toMatchObject(fault);
    expect(host.passes()).toBe(passes);
    host.disk.clear();
    expect(host.passes()).toBe(true);
  });

  it("keeps what the host writes to its own logs, and refuses a write to any other", () => {
    const host = rig();
    const data = pattern(1024);
    expect(host.command(Ata.WRITE_LOG_DMA_EXT, { lba: 0x80, count: 2 }, data)).toMatchObject(GOOD);
    expect(host.smart(SmartFeature.READ_LOG, 0x80, 2, new Uint8Array(1024)).data).toEqual(data);
    expect(host.command(Ata.WRITE_LOG_EXT, { lba: 0x0f80, count: 2 }, data)).toMatchObject(ABORTED);
    expect(host.smart(SmartFeature.WRITE_LOG, AtaLog.SELF_TESTS, 1)).toMatchObject(ABORTED);
  });
});

describe("SCT", () => {
  it("reports a temperature below zero, even with SMART off", () => {
    const host = rig();
    host.disk.inject({ kind: "temperature", celsius: -5 });
    host.smart(SmartFeature.DISABLE);
    expect(sctStatusCelsius(host.smart(SmartFeature.READ_LOG, AtaLog.SCT_COMMAND, 1).data)).toBe(-5);
  });

  it("gives the reason for a refusal in the registers and in its status", () => {
    const host = rig();
    expect(host.sct(0x77, 1, 1)).toMatchObject({ ...ABORTED, count: SctOutcome.INVALID_ACTION });
    expect(getLe16(host.log(AtaLog.SCT_COMMAND).data, 14)).toBe(SctOutcome.INVALID_ACTION);
    expect(host.log(AtaLog.SCT_DATA)).toMatchObject({ ...ABORTED, count: SctOutcome.NO_COMMAND_FOR_DATA });
  });

  it("forces the write cache off, against SET FEATURES, until a link reset", () => {
    const host = rig();
    host.sct(SctAction.FEATURE_CONTROL, SctFunction.SET, SctSelector.WRITE_CACHE, SctWriteCache.FORCED_OFF);
    expect(host.command(Ata.SET_FEATURES, { features: AtaFeature.ENABLE_WRITE_CACHE })).toMatchObject(GOOD);
    expect(host.identify().flags.has("writeCacheEnabled")).toBe(false);
    host.phy.train();
    host.clock.advance(0);
    expect(host.identify().flags.has("writeCacheEnabled")).toBe(true);
  });
});

describe("a SATA disk with a profile", () => {
  const attributes = [
    { id: 194, flags: 0x22, value: 31, worst: 48, threshold: 0, raw: 0x0030_0012_001f },
    { id: 5, flags: 0x33, value: 3, worst: 3, threshold: 36, raw: 4000 },
    { id: 9, flags: 0x32, value: 70, worst: 70, threshold: 0, raw: 0x1234_0000_6000 },
    { id: 197, flags: 0x12, value: 100, worst: 253, threshold: 0, raw: 8 },
  ];
  const profile = { attributes, powerOnHours: 0x6000, temperatureCelsius: 33, failing: false };

  it.each([true, false])("has just its attributes, and its status when failing is %s", (failing) => {
    const host = rig({ profile: { ...profile, failing } });
    host.command(Ata.READ_DMA_EXT, { count: 1 });
    expect([host.attributes(), host.passes()]).toEqual([attributes, !failing]);
  });

  it("lives on from them, leaving alone what a vendor packs beside a number", () => {
    const host = rig({ profile });
    host.disk.inject({ kind: "bad-blocks", lba: 0, count: 3 });
    host.disk.inject({ kind: "temperature", celsius: 0x28 });
    host.command(Ata.WRITE_DMA_EXT, { count: 1 });
    host.clock.advance(120 * MINUTE_MS);
    expect(host.attributes().map(({ raw }) => raw)).toEqual([0x0030_0012_0028, 4001, 0x1234_0000_6002, 10]);
  });

  it("shows its errors and self-tests", () => {
    const error = { powerOnHours: 900, command: Ata.READ_DMA, error: AtaError.UNC, status: 0x51, count: 8, lba: 77 };
    const selfTest = { kind: "short", foreground: false, result: "read-failure", remaining: 0.3, powerOnHours: 901 };
    const host = rig({ profile: { errors: [error], errorCount: 41, selfTests: [{ ...selfTest, failingLba: 77 }] } });
    const log = host.log(AtaLog.EXTENDED_ERRORS).data;
    expect([getLe16(log, 2), getLe16(log, 500), log[98], getLe16(log, 126)]).toEqual([1, 41, 77, 900]);
    expect(host.selfTests()).toMatchObject([{ status: 7, remainingTenths: 3, powerOnHours: 901, failingLba: 77 }]);
  });

  it.each([
    ["smart", (host) => host.smart(SmartFeature.ENABLE)],
    ["smartSelfTest", (host) => host.execute(SmartRoutine.SHORT)],
    ["smartErrorLog", (host) => host.smart(SmartFeature.READ_LOG, AtaLog.SUMMARY_ERRORS, 1)],
    ["generalPurposeLogging", (host) => host.log(AtaLog.DIRECTORY)],
    ["readLogDma", (host) => host.command(Ata.READ_LOG_DMA_EXT, { count: 1 })],
    ["phyEventCounters", (host) => host.log(AtaLog.PHY_EVENTS)],
    ["powerManagement", (host) => host.command(Ata.STANDBY_IMMEDIATE)],
    ["sct", (host) => host.log(AtaLog.SCT_COMMAND)],
    ["sctErrorRecovery", (host) => host.sct(SctAction.ERROR_RECOVERY, SctFunction.GET, SctSelector.READ_TIMER)],
    ["sctFeatureControl", (host) => host.sct(SctAction.FEATURE_CONTROL, SctFunction.GET, SctSelector.WRITE_CACHE)],
    [
      "sctDataTables",
      (host) => host.sct(SctAction.DATA_TABLE, SctFunction.READ_TABLE, SctSelector.TEMPERATURE_HISTORY),
    ],
  ])("aborts the commands of %s if it lacks that", (flag, run) => {
    expect(run(rig())).toMatchObject(GOOD);
    expect(run(rig({ profile: { flags: { [flag]: false } } }))).toMatchObject(ABORTED);
  });
});
