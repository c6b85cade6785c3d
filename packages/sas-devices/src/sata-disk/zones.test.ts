import {
  AtaCommand as Ata,
  AtaError,
  AtaSignature,
  ZacCondition as Condition,
  fisSignature,
  parseZacReport,
  parseZonedInformation,
  ZacAction,
} from "@scil/sas-wire";
import { describe, expect, it } from "vitest";
import { pattern, sataHost } from "../testing/hosts.js";

const ZONE = 2 ** 19;
const ALL = 0x100;

function zoned(options = {}) {
  const host = sataHost({ sizeBytes: 20e12, zoneSize: ZONE * 512, ...options });
  const report = (lba, features = 0) =>
    parseZacReport(host.command(Ata.ZAC_MANAGEMENT_IN, { lba, count: 1, features }).data);
  return Object.assign(host, {
    report,
    zone: (index) => report(index * ZONE, 0x8000).zones[0],
    act: (action, index = 0) => host.command(Ata.ZAC_MANAGEMENT_OUT, { lba: index * ZONE, features: action }).error,
    write: (lba, count = 8) => host.command(Ata.WRITE_DMA_EXT, { lba, count }, pattern(count * 512)).error,
    read: (lba) => host.command(Ata.READ_DMA_EXT, { lba, count: 1 }).data,
  });
}

describe("a host-managed zoned disk", () => {
  it("has its own signature, no TRIM, and a page about its zones", () => {
    const host = zoned();
    expect(fisSignature(host.received[0])).toBe(AtaSignature.HOST_MANAGED_ZONED);
    expect(host.identify().flags.has("trim")).toBe(false);
    const page = host.command(Ata.READ_LOG_EXT, { lba: 0x0930, count: 1 }).data;
    expect(parseZonedInformation(page)).toEqual({ unrestrictedReads: true, maxOpenZones: 128 });
  });

  it("reports conventional zones, then sequential ones, up to a short last one", () => {
    const host = zoned();
    const { zones, ...header } = host.report(0);
    expect(header).toMatchObject({ zoneCount: 74_506, maxLba: 39_062_499_999 });
    expect(zones.map(({ type }) => type)).toEqual([1, 1, 1, 1, 2, 2, 2]);
    expect(host.zone(74_505)).toMatchObject({ writePointer: 74_505 * ZONE, sectors: 39_062_500_000 - 74_505 * ZONE });
    expect([0x8000, 0x3f00, 0x0500].map((features) => host.report(0, features).zoneCount)).toEqual([7, 4, 0]);
  });

  it("takes a write anywhere in a conventional zone, and only at the pointer in a sequential one", () => {
    const host = zoned();
    const start = 70_000 * ZONE;
    expect([1234, start, start + 8].map((lba) => host.write(lba))).toEqual([0, 0, 0]);
    for (const lba of [start, start + 17, 4 * ZONE - 4]) expect(host.write(lba)).toBe(AtaError.ABRT);
    expect(host.zone(70_000)).toMatchObject({ condition: Condition.IMPLICITLY_OPEN, writePointer: start + 16 });
  });

  it("fills a zone, and lets no write run over its end", () => {
    const host = zoned({ sizeBytes: 2 ** 20, zoneSize: 16 * 512 });
    expect([host.write(64), host.write(72, 9), host.write(72)]).toEqual([0, AtaError.ABRT, 0]);
    expect(host.report(64).zones[0]).toMatchObject({ condition: Condition.FULL, writePointer: undefined });
  });

  it("opens, closes, finishes and resets a zone, which erases it", () => {
    const host = zoned();
    const after = (action) => [host.act(action, 5), host.zone(5).condition];
    expect(after(ZacAction.OPEN)).toEqual([0, Condition.EXPLICITLY_OPEN]);
    expect(after(ZacAction.CLOSE)).toEqual([0, Condition.EMPTY]);
    host.write(5 * ZONE);
    expect(after(ZacAction.CLOSE)).toEqual([0, Condition.CLOSED]);
    expect(after(ZacAction.FINISH)).toEqual([0, Condition.FULL]);
    expect(host.read(5 * ZONE)).toEqual(pattern(4096).subarray(0, 512));
    expect(after(ZacAction.RESET_WRITE_POINTER)).toEqual([0, Condition.EMPTY]);
    expect(host.read(5 * ZONE)).toEqual(new Uint8Array(512));
    expect([0, 5.5, 80_000].map((index) => host.act(ZacAction.OPEN, index))).toEqual(Array(3).fill(AtaError.ABRT));
  });

  it("keeps at most 128 zones open, closing only those that it opened itself", () => {
    const host = zoned();
    host.write(4 * ZONE);
    for (let index = 5; index < 133; index++) expect(host.act(ZacAction.OPEN, index)).toBe(0);
    expect(host.zone(4).condition).toBe(Condition.CLOSED);
    expect(host.write(200 * ZONE)).toBe(AtaError.ABRT);
    expect(host.act(ALL | ZacAction.RESET_WRITE_POINTER)).toBe(0);
    expect(host.report(0, 0x0100).zoneCount).toBe(74_502);
  });

  it("refuses a zone size that is not a power of two", () => {
    expect(() => zoned({ zoneSize: 1e9 })).toThrow(/power of two/);
  });
});
