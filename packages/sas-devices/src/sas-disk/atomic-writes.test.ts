import * as wire from "@scil/sas-wire";
import { describe, expect, it } from "vitest";
import { hex, sasHost } from "../testing/hosts.js";

const [READ, COMPARE_AND_WRITE, WRITE, ORWRITE, WRITE_ATOMIC] = ["88", "89", "8a", "8b", "9c"];
const blocksOf = (...bytes) => Uint8Array.from({ length: bytes.length * 512 }, (_, at) => bytes[at >> 9]);
function send(host, start, blocks, data) {
  const cdb = new Uint8Array(16);
  cdb.set(hex(start));
  wire.setBe32(cdb, 10, blocks);
  return host.command(cdb, data);
}

describe("the atomic writes of a SAS disk", () => {
  it("COMPARE AND WRITE writes only if every byte matches, and otherwise says where one does not", () => {
    const host = sasHost();
    send(host, WRITE, 2, blocksOf(1, 2));
    expect(send(host, COMPARE_AND_WRITE, 2, blocksOf(1, 3, 8, 9))).toMatchObject({
      sense: "0e/1d/00",
      information: 512,
    });
    expect(send(host, READ, 2).data).toEqual(blocksOf(1, 2));
    send(host, COMPARE_AND_WRITE, 2, blocksOf(1, 2, 8, 9));
    expect(send(host, READ, 2).data).toEqual(blocksOf(8, 9));
  });

  it("ORWRITE keeps the bits that were set", () => {
    const host = sasHost();
    send(host, WRITE, 1, blocksOf(0x13));
    send(host, ORWRITE, 1, blocksOf(0x41));
    expect(send(host, READ, 1).data).toEqual(blocksOf(0x53));
  });

  it("WRITE ATOMIC leaves the old data when the medium fills up half way", () => {
    const host = sasHost();
    send(host, WRITE_ATOMIC, 2, blocksOf(1, 2));
    const write = host.medium.write;
    host.medium.write = (offset, from) => {
      host.medium.write = write;
      host.medium.write(offset, from.subarray(0, 512));
      return { cause: "no-space", message: "full" };
    };
    expect(send(host, WRITE_ATOMIC, 2, blocksOf(8, 9)).sense).toBe("07/27/07");
    expect(send(host, READ, 2).data).toEqual(blocksOf(1, 2));
  });
});
