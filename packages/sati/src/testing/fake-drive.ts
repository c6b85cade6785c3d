import { buildIdentifyDevice, parseSense, toHex } from "@scil/sas-wire";
import { Translation, Translator } from "../index.js";

export const hex = (text) => Uint8Array.from(text.trim().split(/\s+/), (pair) => Number.parseInt(pair, 16));

export const MODERN = [
  "dma",
  "lba48",
  "fua",
  "flushCache",
  "flushCacheExt",
  "writeCache",
  "writeCacheEnabled",
  "lookAhead",
  "lookAheadEnabled",
];

// The drive decodes commands with its own offsets, so that a mistake in a codec cannot cancel out.
const PROTOCOLS = {
  "ncq in": [0x60],
  "ncq out": [0x61],
  "dma in": [0x25, 0xc8],
  "dma out": [0x35, 0x3d, 0xca],
  "pio in": [0x20, 0x24, 0xec],
  "pio out": [0x30, 0x34],
  "non-data none": [0x40, 0x42, 0xe5, 0xe7, 0xea],
};
const LBA28 = [0x20, 0x30, 0x40, 0xc8, 0xca];

function decode(fis) {
  const code = fis[2];
  const low = fis[4] + fis[5] * 2 ** 8 + fis[6] * 2 ** 16;
  if (LBA28.includes(code)) return { code, lba: low + (fis[7] & 15) * 2 ** 24, sectors: fis[12] || 256 };
  const count = code === 0x60 || code === 0x61 ? fis[3] + fis[11] * 256 : fis[12] + fis[13] * 256;
  return { code, lba: low + fis[8] * 2 ** 24 + fis[9] * 2 ** 32 + fis[10] * 2 ** 40, sectors: count || 65_536 };
}

/** A translator in front of a small ATA drive that records what it is sent. */
export function rig(identity = {}, options = {}) {
  const drive = {
    model: "Fake Drive 2000 Deluxe",
    serial: "SN123",
    firmware: "FW01.2A3",
    wwn: "5000c50012345678",
    sectors: 2 ** 20,
    logicalSectorBytes: 512,
    physicalSectorExponent: 0,
    alignmentOffset: 0,
    queueDepth: 32,
    rotationRate: 7200,
    formFactor: 2,
    maxMultiple: 0,
    multiple: 0,
    dmaMode: 0x46,
    maxTrimPages: 0,
    maxRate: 6,
    currentRate: 6,
    ...identity,
    flags: new Set(identity.flags ?? MODERN),
  };
  const size = drive.logicalSectorBytes;
  const translation = new Translation();
  const self = {
    drive,
    translation,
    translator: new Translator(options),
    sectors: new Map(),
    powerMode: 0xff,
    /** Gives the ending registers of a command that should fail. */
    fail: (_command) => undefined,
    editIdentify: (_data) => {},

    run(cdb, direction = "none", buffer = 0) {
      const data = typeof buffer === "number" ? new Uint8Array(buffer) : buffer;
      const sent = [];
      let more = translation.start(self.translator, typeof cdb === "string" ? hex(cdb) : cdb, direction, data);
      while (more) {
        sent.push({
          ...decode(translation.command.fis),
          fis: toHex(translation.command.fis),
          data: translation.command.data,
        });
        more = translation.resume(execute(translation.command));
      }
      const { status, sense, transferredBytes } = translation;
      const codes = sent.map(({ code }) => code);
      const parsed = parseSense(sense);
      const error = parsed && toHex(Uint8Array.of(parsed.key, parsed.asc, parsed.ascq), "/");
      return { status, sense, error, transferredBytes, data: data.subarray(0, transferredBytes), sent, codes };
    },

    /** Has the drive identified, so that later commands show only their own traffic. */
    identified() {
      self.run("12 00 00 00 24 00", "in", 36);
      return self;
    },
  };

  function execute({ protocol, direction, fis, data }) {
    const command = decode(fis);
    const { code, lba, sectors } = command;
    if (!PROTOCOLS[`${protocol} ${direction}`]?.includes(code))
      throw new Error(`${code} is not ${protocol} ${direction}`);
    const failure = self.fail(command);
    if (failure) return failure;
    if (code === 0xec) {
      data.set(buildIdentifyDevice(drive));
      self.editIdentify(data);
    } else if (direction !== "none") {
      if (data.length !== sectors * size || lba + sectors > drive.sectors) throw new Error("bad transfer");
      for (let index = 0; index < sectors; index++) {
        const sector = data.subarray(index * size, (index + 1) * size);
        if (direction === "out") self.sectors.set(lba + index, sector.slice());
        else sector.set(self.sectors.get(lba + index) ?? new Uint8Array(size));
      }
    }
    return protocol === "ncq" || protocol === "dma" ? undefined : registers(0x50, 0, 0, self.powerMode);
  }
  return self;
}

/** A Register D2H FIS with a 48-bit LBA. */
export function registers(status, error, lba = 0, count = 0) {
  const byte = (index) => Math.floor(lba / 256 ** index) % 256;
  return Uint8Array.of(
    0x34,
    0x40,
    status,
    error,
    byte(0),
    byte(1),
    byte(2),
    0x40,
    byte(3),
    byte(4),
    byte(5),
    0,
    count,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
  );
}
