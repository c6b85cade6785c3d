import { expect, test } from "vitest";
import * as exported from "./bytes.js";

const wire = { ...exported };

test.each([
  ["Be16", 0xfedc, "fe dc"],
  ["Be24", 0xfedcba, "fe dc ba"],
  ["Be32", 0xfedcba98, "fe dc ba 98"],
  ["Be64", 0x1edcbaf8765432, "00 1e dc ba f8 76 54 32"],
  ["Le16", 0xfedc, "dc fe"],
  ["Le32", 0xfedcba98, "98 ba dc fe"],
  ["Le48", 0xfedcba987654, "54 76 98 ba dc fe"],
])("%s writes and reads back a value with its top bits set", (name, value, text) => {
  const bytes = new Uint8Array(text.split(" ").length + 2);
  wire[`set${name}`](bytes, 1, value);
  expect(wire.toHex(bytes)).toBe(`00 ${text} 00`);
  expect(wire[`get${name}`](bytes, 1)).toBe(value);
});

test("bytes past the end read as zero", () => {
  expect(wire.getBe32(Uint8Array.of(1, 2), 1)).toBe(0x02000000);
});

test("text is padded, cut and kept printable", () => {
  const bytes = new Uint8Array(8);
  wire.setAscii(bytes, 0, 4, "é\n");
  wire.setAscii(bytes, 4, 2, "ABC");
  expect(wire.toHex(bytes)).toBe("3f 3f 20 20 41 42 00 00");
  expect(wire.getAscii(bytes, 2, 99)).toBe("AB");
});

test("Le64 reads a value of more than 32 bits", () => {
  expect(wire.getLe64(Uint8Array.of(0, 0xf1, 2, 3, 0xf4, 5, 6, 0x17, 0), 1)).toBe(0x170605f40302f1);
});
