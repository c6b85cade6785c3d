import { getBe16, getBe24, getBe32, getBe64, getByte } from "../bytes.js";
import type { Capacity } from "./capacity.js";
import { cdbOpcode } from "./cdb.js";
import type { ModePage } from "./mode-pages.js";
import { SUBPAGE_FORMAT } from "./mode-pages.js";
import { Opcode } from "./opcodes.js";
import { invalidCdbField, invalidParameterField, Sense, type SenseData } from "./sense-conditions.js";

export interface LivePage extends ModePage {
  readonly current: Uint8Array;
  /** Undefined for a page that cannot be saved. */
  readonly saved: Uint8Array | undefined;
}

interface PageChange {
  readonly current: Uint8Array;
  readonly values: Uint8Array;
  readonly offset: number;
}

const PAGE_FORMAT = 0x10;
const LONG_LBA = 0x01;

/** What a MODE SELECT would change, or why it is refused. */
export function parseModeSelect(
  cdb: Uint8Array,
  list: Uint8Array,
  disk: Capacity,
  pages: readonly LivePage[],
): PageChange[] | SenseData {
  if (list.length === 0) return [];
  const isTen = cdbOpcode(cdb) === Opcode.MODE_SELECT_10;
  const headerBytes = isTen ? 8 : 4;
  const descriptorBytes = isTen ? getBe16(list, 6) : getByte(list, 3);
  let at = headerBytes + descriptorBytes;
  if (list.length < at) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  if (descriptorBytes > 0) {
    const isLong = isTen && (getByte(list, 4) & LONG_LBA) !== 0;
    if (descriptorBytes !== (isLong ? 16 : 8)) return invalidParameterField(isTen ? 6 : 3);
    const refusal = checkBlockDescriptor(list, headerBytes, isLong, disk);
    if (refusal) return refusal;
  }
  if (at < list.length && !(getByte(cdb, 1) & PAGE_FORMAT)) return invalidCdbField(1, 4);

  const changes: PageChange[] = [];
  while (at < list.length) {
    const isSubpage = (getByte(list, at) & SUBPAGE_FORMAT) !== 0;
    const offset = isSubpage ? 4 : 2;
    const end = at + offset + (isSubpage ? getBe16(list, at + 2) : getByte(list, at + 1));
    if (end > list.length) return Sense.PARAMETER_LIST_LENGTH_ERROR;
    const [code, subpage] = [getByte(list, at) & 0x3f, isSubpage ? getByte(list, at + 1) : 0];
    const page = pages.find((known) => known.code === code && known.subpage === subpage);
    if (!page || isSubpage !== (subpage !== 0)) return invalidParameterField(at, 5);
    if (end - at !== page.current.length) return invalidParameterField(at + offset / 2);
    for (let byte = offset; byte < page.current.length; byte++) {
      const forbidden = (getByte(list, at + byte) ^ getByte(page.current, byte)) & ~getByte(page.changeable, byte);
      if (forbidden) return invalidParameterField(at + byte, 31 - Math.clz32(forbidden));
    }
    changes.push({ current: page.current, values: list.subarray(at + offset, end), offset });
    at = end;
  }
  return changes;
}

/** The size cannot change. SBC: a count of zero keeps it, and all ones asks for the most that there is. */
function checkBlockDescriptor(list: Uint8Array, at: number, isLong: boolean, disk: Capacity): SenseData | undefined {
  const blocks = isLong ? getBe64(list, at) : getBe32(list, at);
  const isMaximum = list.subarray(at, at + (isLong ? 8 : 4)).every((byte) => byte === 0xff);
  if (blocks !== 0 && blocks !== disk.blocks && !isMaximum) return invalidParameterField(at);
  const blockSize = isLong ? getBe32(list, at + 12) : getBe24(list, at + 5);
  return blockSize === disk.blockSize ? undefined : invalidParameterField(at + (isLong ? 12 : 5));
}

/** The PARAMETER LIST LENGTH of MODE SELECT(6) or (10), in bytes. */
export function modeSelectListBytes(cdb: Uint8Array): number {
  return cdbOpcode(cdb) === Opcode.MODE_SELECT_6 ? getByte(cdb, 4) : getBe16(cdb, 7);
}

/** Whether MODE SELECT asks for the pages to be saved: the SP bit. */
export function modeSelectSaves(cdb: Uint8Array): boolean {
  return (getByte(cdb, 1) & 0x01) !== 0;
}
