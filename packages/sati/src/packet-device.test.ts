import { toHex } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { Translation, Translator } from "./index.js";
import { hex, registers } from "./testing/fake-drive.js";

const NO_MEDIUM = "70 00 02 00 00 00 00 0a 00 00 00 00 3a 00 00 00 00 00";

/** A CD-ROM with no disc. It returns five bytes to INQUIRY, and fails every other command but REQUEST SENSE. */
function cdrom({ general = 0x8580, givesSense = true, ...options } = {}) {
  const translator = new Translator(options);
  const execute = ({ fis, packet, data }) => {
    const give = (bytes) => {
      data.set(bytes);
      return [registers(0x50, 0), bytes.length];
    };
    if (fis[2] === 0xec) return [registers(0x51, 0x04, 0xeb1401, 1), 0];
    if (fis[2] === 0xa1) return give(new Uint8Array(new Uint16Array(256).with(0, general).with(49, 0x0300).buffer));
    if (fis[2] !== 0xa0) return give([]);
    if (packet[0] === 0x12) return give(hex("05 80 05 02 00"));
    return packet[0] === 0x03 && givesSense ? give(hex(NO_MEDIUM)) : [registers(0x51, 0x20), 0];
  };
  return (cdb, length = 0) => {
    const [translation, data, sent] = [new Translation(), new Uint8Array(length), []];
    let more = translation.start(translator, hex(cdb), length > 0 ? "in" : "none", data);
    while (more) {
      const { protocol, fis, packet } = translation.command;
      sent.push(protocol === "packet" ? `${fis[3] & 1 ? "dma" : "pio"} ${toHex(packet)}` : fis[2]);
      more = translation.resume(...execute(translation.command));
    }
    return { sent, sense: toHex(translation.sense), data: toHex(data.subarray(0, translation.transferredBytes)) };
  };
}

test("a packet device is identified once, and its short answer is good", () => {
  const run = cdrom();
  const packet = `dma 12 00 00 00 24${" 00".repeat(7)}`;
  expect(run("12 00 00 00 24 00", 36)).toEqual({ sent: [0xec, 0xa1, packet], sense: "", data: "05 80 05 02 00" });
  expect(run("12 00 00 00 24 00", 36).sent).toEqual([packet]);
});

test("the packet has the device's length, and the transport's protocol", () => {
  const { sent } = cdrom({ general: 0x8581, bestProtocol: "pio" })("12 00 00 00 24 00", 36);
  expect(sent[2]).toBe(`pio 12 00 00 00 24${" 00".repeat(11)}`);
});

test.each(["00 00 00 00 00 00", "43 00 00 00 00 00 00 00 00 00", `a1${" 00".repeat(11)}`])(
  "the failure of %s comes with the device's sense",
  (cdb) => {
    const { sent, sense } = cdrom()(cdb);
    expect(sent.slice(2).map((packet) => packet.slice(0, 6))).toEqual([`pio ${cdb.slice(0, 2)}`, "dma 03"]);
    expect(sense).toBe(NO_MEDIUM);
  },
);

test("without sense data, the key comes from the Error register", () => {
  expect(cdrom({ givesSense: false })("00 00 00 00 00 00").sense).toBe(NO_MEDIUM.replace("3a", "00"));
});

test("vital product data, REPORT LUNS and ATA PASS-THROUGH(16) are not wrapped", () => {
  const run = cdrom();
  expect(run("12 01 00 00 ff 00", 255)).toMatchObject({ sent: [0xec, 0xa1], data: "05 00 00 04 00 80 83 89" });
  expect(hex(run("12 01 89 02 3c 00", 572).data)[56]).toBe(0xa1);
  expect(run("a0 00 00 00 00 00 00 00 00 04 00 00", 4)).toMatchObject({ sent: [], data: "00 00 00 08" });
  expect(run(`85 06${" 00".repeat(12)} e5 00`).sent).toEqual([0xe5]);
});

test("a CDB that does not fit the packet is refused", () => {
  expect(cdrom()(`88${" 00".repeat(12)} 01 00 00`, 2048).sense).toMatch(/^70 00 05 .* 20 00/);
});
