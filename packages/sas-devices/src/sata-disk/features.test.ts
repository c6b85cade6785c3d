import {
  AtaCommand as Ata,
  AtaError,
  AtaFeature,
  AtaSanitize,
  ataPageIsIntact,
  buildAtaPassword,
  parseIdentifyDevice,
} from "@scil/sas-wire";
import { describe, expect, it } from "vitest";
import { pattern, sataHost } from "../testing/hosts.js";

const { ABRT } = AtaError;
const identifyBytes = (host) => host.command(Ata.IDENTIFY_DEVICE).data;
const read = (host) => host.command(Ata.READ_DMA_EXT, { count: 1 });
const write = (host) => host.command(Ata.WRITE_DMA_EXT, { count: 1 }, pattern(512));
const text = (words) => Uint8Array.from(words, (letter) => letter.charCodeAt(0));

describe("a SATA disk with a profile", () => {
  it("aborts the commands of what it lacks, and of what depends on that", () => {
    const host = sataHost({ profile: { flags: { lba48: false }, physicalBlockExponent: 3, rotationRate: 1 } });
    expect(host.identify()).toMatchObject({ queueDepth: 0, physicalSectorExponent: 3, rotationRate: 1 });
    for (const code of [Ata.READ_DMA_EXT, Ata.READ_FPDMA_QUEUED, Ata.FLUSH_CACHE_EXT, Ata.DATA_SET_MANAGEMENT])
      expect(host.command(code, { count: 1, features: 1 }).error).toBe(ABRT);
    expect(host.command(Ata.READ_DMA, { count: 1, lba28: true }).error).toBe(0);
  });

  it("answers with the real drive's IDENTIFY data, changing only what has changed", () => {
    const identify = identifyBytes(sataHost({ profile: { flags: { writeCacheEnabled: false } } }));
    identify.set([0x12, 0x34], 2 * 140);
    const host = sataHost({ profile: { identify } });
    const changedWords = () => [
      ...new Set(
        [...identifyBytes(host).entries()].filter(([at, byte]) => byte !== identify[at]).map(([at]) => at >> 1),
      ),
    ];
    expect(changedWords()).toEqual([255]);
    host.command(Ata.SET_FEATURES, { features: AtaFeature.ENABLE_WRITE_CACHE });
    expect(changedWords()).toEqual([85, 255]);
    const bigger = identifyBytes(sataHost({ profile: { identify }, sizeBytes: 4e12, serial: "OTHER" }));
    expect(parseIdentifyDevice(bigger)).toMatchObject({ sectors: 7_812_500_000, serial: "OTHER" });
    expect(ataPageIsIntact(bigger)).toBe(true);
  });
});

describe("a SATA disk with a password", () => {
  const give = (host, code, word, more = {}) =>
    host.command(code, { count: 1 }, buildAtaPassword({ password: text(word), ...more })).error;
  const resetLink = (host) => {
    host.phy.train();
    host.clock.advance(0);
  };
  function locked(more = {}) {
    const host = sataHost();
    write(host);
    give(host, Ata.SECURITY_SET_PASSWORD, "right", more);
    resetLink(host);
    expect(read(host).error).toBe(0);
    host.command(Ata.SET_FEATURES, { features: AtaFeature.DISABLE_SATA_FEATURE, count: 6 });
    resetLink(host);
    expect(read(host).error).toBe(ABRT);
    return host;
  }

  it("locks at a link reset that preserves no settings, until it is given the password", () => {
    const host = locked();
    expect(["wrong", "right"].map((word) => give(host, Ata.SECURITY_UNLOCK, word))).toEqual([ABRT, 0]);
    expect(read(host).data).toEqual(pattern(512));
  });

  it("allows five attempts", () => {
    const host = locked();
    for (let attempt = 0; attempt < 5; attempt++) give(host, Ata.SECURITY_UNLOCK, "wrong");
    expect(give(host, Ata.SECURITY_UNLOCK, "right")).toBe(ABRT);
    expect(host.identify().flags).toContain("securityAttemptsExceeded");
  });

  it("at the maximum level lets the master password only erase, straight after ERASE PREPARE", () => {
    const host = locked({ maximum: true });
    const asMaster = (code) => give(host, code, "", { master: true });
    expect([Ata.SECURITY_UNLOCK, Ata.SECURITY_ERASE_UNIT].map(asMaster)).toEqual([ABRT, ABRT]);
    expect([Ata.SECURITY_ERASE_PREPARE, Ata.SECURITY_ERASE_UNIT].map(asMaster)).toEqual([0, 0]);
    expect(read(host)).toMatchObject({ error: 0, data: new Uint8Array(512) });
  });
});

describe("a SATA disk", () => {
  it("refuses its medium while it is sanitized, and then holds the last pass's pattern", () => {
    const host = sataHost({ sizeBytes: 2 ** 20 });
    const sanitize = (lba) => host.command(Ata.SANITIZE_DEVICE, { features: AtaSanitize.OVERWRITE, lba, count: 0x82 });
    expect(sanitize(0x11111111)).toMatchObject({ error: ABRT, lba: 2 });
    expect(sanitize(0x4f57_11111111)).toMatchObject({ error: 0, count: 0x4000 });
    expect(read(host).error).toBe(ABRT);
    host.clock.advance(2000);
    expect(host.command(Ata.SANITIZE_DEVICE)).toMatchObject({ count: 0x8000, lba: 0xffff });
    expect(read(host).data).toEqual(new Uint8Array(512).fill(0xee));
  });

  it("gives back what was written to its buffer", () => {
    const host = sataHost();
    host.command(Ata.WRITE_BUFFER, {}, pattern(512));
    expect(host.command(Ata.READ_BUFFER).data).toEqual(pattern(512));
  });

  it("takes segments of microcode in order, and runs them when told to", () => {
    const host = sataHost();
    const image = text("NEW2".padEnd(512));
    const send = (page) =>
      host.command(Ata.DOWNLOAD_MICROCODE, { features: 0x0e, count: 1, lba: page << 8 }, image).error;
    expect([0, 1, 3].map(send)).toEqual([0, 0, ABRT]);
    expect(host.identify().firmware).toBe("0001");
    host.command(Ata.DOWNLOAD_MICROCODE, { features: 0x0f });
    expect(host.identify().firmware).toBe("NEW2");
  });

  it("lists security protocol 00h, and refuses any other", () => {
    const host = sataHost({ profile: { flags: { trustedComputing: true } } });
    expect([...host.command(Ata.TRUSTED_RECEIVE, { count: 1 }).data.subarray(6, 9)]).toEqual([0, 1, 0]);
    expect(host.command(Ata.TRUSTED_RECEIVE, { count: 1, features: 1 }).error).toBe(ABRT);
    expect(host.command(Ata.TRUSTED_SEND, { count: 1 }).error).toBe(ABRT);
  });
});
