import fc from "fast-check";
import { expect, test } from "vitest";
import { encode } from "../testing/initiator.js";
import { PduReader } from "./reader.js";

function collector() {
  const seen: { tag: number; data: Uint8Array }[] = [];
  const reader = new PduReader({
    wantsPdus: true,
    receive: (pdu) => seen.push({ tag: pdu.taskTag, data: pdu.data() }),
  });
  return { seen, reader };
}

test("the same PDUs come out wherever the stream is cut", () => {
  const segments = fc.array(fc.uint8Array({ maxLength: 130, size: "max" }), { minLength: 1 });
  fc.assert(
    fc.property(segments, fc.infiniteStream(fc.integer({ min: 1, max: 200 })), (sent, cuts) => {
      let stream = Buffer.concat(sent.map((data, tag) => encode({ opcode: 0, tag, data })));
      const { seen, reader } = collector();
      while (stream.length > 0) stream = stream.subarray(reader.read(stream.subarray(0, cuts.next().value)));
      expect(seen.map(({ tag, data }) => [tag, [...data]])).toEqual(sent.map((data, tag) => [tag, [...data]]));
    }),
    { seed: 1 },
  );
});

test("a PDU that lies within a chunk is not copied", () => {
  const chunk = encode({ opcode: 0, data: new Uint8Array(512) });
  const { seen, reader } = collector();
  reader.read(chunk);
  expect(seen[0].data.buffer).toBe(chunk.buffer);
});

test("an oversized segment is refused on its header alone", () => {
  const header = encode({ opcode: 0, data: new Uint8Array(8193) }).subarray(0, 48);
  expect(() => collector().reader.read(header)).toThrow("8193 bytes; the limit is 8192");
});
