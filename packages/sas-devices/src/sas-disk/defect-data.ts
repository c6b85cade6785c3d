import type { ScsiReply } from "@scil/sas-wire";
import {
  Command,
  cdbAllocationBytes,
  cdbOpcode,
  getBe32,
  getByte,
  invalidCdbField,
  setBe16,
  setBe24,
  setBe32,
  setBe64,
} from "@scil/sas-wire";

/** A disk's grown defect list. */
interface GrownDefects {
  readonly blocks: number;
  readonly blockSize: number;
  /** In ascending order. */
  readonly lbas: readonly number[];
}

const ListFormat = { SHORT_BLOCK: 0, LONG_BLOCK: 3, BYTES_FROM_INDEX: 4, PHYSICAL_SECTOR: 5 } as const;
const WANTS_GROWN = 0x08;
// The geometry that the physical formats are given in.
const HEADS = 16;
const BLOCKS_PER_TRACK = 4096;

/** Answers READ DEFECT DATA (10) or (12) for a disk whose primary list is empty. */
export function answerReadDefectData(cdb: Uint8Array, disk: GrownDefects): ScsiReply {
  const isTwelve = cdbOpcode(cdb) === Command.READ_DEFECT_DATA_12.opcode;
  const requestOffset = isTwelve ? 1 : 2;
  const request = getByte(cdb, requestOffset);
  const format = request & 0x07;
  const isShort = format === ListFormat.SHORT_BLOCK;
  const isKnown = Object.values<number>(ListFormat).includes(format);
  if (!isKnown || (isShort && disk.blocks > 2 ** 32)) return invalidCdbField(requestOffset, 2);

  const [headerBytes, descriptorBytes] = [isTwelve ? 8 : 4, isShort ? 4 : 8];
  const [first, limit] = isTwelve ? [getBe32(cdb, 2), undefined] : [0, Math.floor(0xffff / descriptorBytes)];
  const lbas = request & WANTS_GROWN ? disk.lbas.slice(first, limit) : [];
  const sent = lbas.slice(0, Math.ceil((cdbAllocationBytes(cdb) ?? 0) / descriptorBytes));
  const bytes = new Uint8Array(headerBytes + sent.length * descriptorBytes);
  bytes[1] = request;
  if (isTwelve) setBe32(bytes, 4, lbas.length * descriptorBytes);
  else setBe16(bytes, 2, lbas.length * descriptorBytes);
  for (const [index, lba] of sent.entries()) {
    const at = headerBytes + index * descriptorBytes;
    if (isShort) setBe32(bytes, at, lba);
    else if (format === ListFormat.LONG_BLOCK) setBe64(bytes, at, lba);
    else {
      const track = Math.floor(lba / BLOCKS_PER_TRACK);
      setBe24(bytes, at, Math.floor(track / HEADS));
      bytes[at + 3] = track % HEADS;
      setBe32(bytes, at + 4, (lba % BLOCKS_PER_TRACK) * (format === ListFormat.PHYSICAL_SECTOR ? 1 : disk.blockSize));
    }
  }
  return bytes;
}
