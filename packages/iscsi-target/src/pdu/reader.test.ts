import fc from "fast-check";
import { expect, test } from "vitest";
import { addDigests, encode } from "../testing/initiator.js";
import { ProtocolError } from "./protocol-error.js";
import { PduReader } from "./reader.js";

function collector() {
  const seen: { tag: number; data: Uint8Array; lentFrom: ArrayBufferLike }[] = [];
  const reader = new PduReader({
    wantsPdus: true,
    receive: (pdu) => seen.push({ tag: pdu.taskTag, data: Uint8Array.from(pdu.data()), lentFrom: pdu.data().buffer }),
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
  expect(seen[0].lentFrom).toBe(chunk.buffer);
});

test("an oversized segment is refused on its header alone", () => {
  const header = encode({ opcode: 0, data: new Uint8Array(8193) }).subarray(0, 48);
  expect(() => collector().reader.read(header)).toThrow("8193 bytes; the limit is 8192");
});

const streams = fc.record({
  digests: fc.record({ headerDigest: fc.boolean(), dataDigest: fc.boolean() }),
  shapes: fc.array(fc.tuple(fc.nat(3), fc.uint8Array({ maxLength: 70, size: "max" })), { minLength: 1, maxLength: 4 }),
  chunkBytes: fc.integer({ min: 1, max: 300 }),
});

/** Encodes PDUs with additional headers, changes some bytes, and reads them. Gives those that pass their digests. */
function carry({ digests, shapes, chunkBytes }, changes = []) {
  const pdus = shapes.map(([words, data], tag) => {
    const plain = encode({ opcode: 1, tag, data });
    plain[4] = words;
    return addDigests(Buffer.concat([plain.subarray(0, 48), Buffer.alloc(words * 4, 7), plain.subarray(48)]), digests);
  });
  const stream = Buffer.concat(pdus);
  for (const [place, mask] of changes) stream[place % stream.length] ^= mask;
  const seen = [];
  const reader = new PduReader({
    wantsPdus: true,
    receive(pdu) {
      expect(pdu.start + pdu.totalBytes).toBeLessThanOrEqual(pdu.bytes.length);
      if (!pdu.isDataDamaged()) seen.push([pdu.taskTag, [...pdu.data()]]);
    },
  });
  reader.pdu.digests = digests;
  try {
    for (let offset = 0; offset < stream.length; ) offset += reader.read(stream.subarray(offset, offset + chunkBytes));
  } catch (error) {
    expect(error).toBeInstanceOf(ProtocolError);
  }
  return { seen, sent: shapes.map(([, data], tag) => [tag, [...data]]) };
}

test("digests and additional headers are stepped over wherever the stream is cut", () => {
  const isCarried = (stream) => {
    const { seen, sent } = carry(stream);
    expect(seen).toEqual(sent);
  };
  fc.assert(fc.property(streams, isCarried), { seed: 1, numRuns: 300 });
});

test("a mutated stream is at worst a protocol error, and with both digests no damaged PDU gets through", () => {
  const changes = fc.array(fc.noBias(fc.tuple(fc.nat(9999), fc.integer({ min: 1, max: 255 }))), { minLength: 1 });
  const isContained = (stream, changed) => {
    const { seen, sent } = carry(stream, changed);
    if (stream.digests.headerDigest && stream.digests.dataDigest) expect(sent).toEqual(expect.arrayContaining(seen));
  };
  fc.assert(fc.property(streams, changes, isContained), { seed: 1, numRuns: 2000 });
});
