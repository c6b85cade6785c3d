import { getByte, setBe16, setBe24, setBe32, setBe64 } from "../bytes.js";
import type { Capacity } from "./capacity.js";
import { cdbOpcode } from "./cdb.js";
import { type ModeFlag, type ModePage, ModePageCode } from "./mode-pages.js";
import type { LivePage } from "./mode-select.js";
import { parseModeSelect } from "./mode-select.js";
import { Opcode } from "./opcodes.js";
import { invalidCdbField, type ScsiReply, type SenseData } from "./sense-conditions.js";

/** What the header and block descriptor of mode data say about a disk. */
export interface ModeDisk extends Capacity {
  readonly writeProtected?: boolean;
}

const PageControl = { CURRENT: 0, CHANGEABLE: 1, DEFAULT: 2, SAVED: 3 } as const;
const PARAMETERS_SAVEABLE = 0x80;
const ALL_SUBPAGES = 0xff;
const DISABLE_BLOCK_DESCRIPTORS = 0x08;
const LONG_LBA_ACCEPTED = 0x10;
const WRITE_PROTECTED = 0x80;
const DPO_AND_FUA = 0x10;
const LONG_DESCRIPTOR_BYTES = 16;

/** The mode pages of one disk, with their current and saved values. */
export class ModePageSet {
  private readonly pages: readonly LivePage[];

  /** With `saves`, every page in which a host can change something can also be saved. */
  constructor(pages: readonly ModePage[], { saves = false }: { saves?: boolean } = {}) {
    this.pages = pages
      .map((page) => ({
        ...page,
        current: page.defaults.slice(),
        saved: saves && isChangeable(page) ? page.defaults.slice() : undefined,
      }))
      .sort((a, b) => a.code - b.code || a.subpage - b.subpage);
  }

  /** A page's current values, header included, to read or change in place. */
  current(code: number, subpage = 0): Uint8Array | undefined {
    for (const page of this.pages) if (page.code === code && page.subpage === subpage) return page.current;
    return undefined;
  }

  /** The current value of a flag; false if its page is absent. */
  get(flag: ModeFlag): boolean {
    return ((this.current(flag.page)?.[flag.byte] ?? 0) & flag.mask) !== 0;
  }

  /** Changes a flag on the device's own behalf, whether or not a host may. */
  set(flag: ModeFlag, on: boolean): void {
    const page = this.current(flag.page);
    if (page) page[flag.byte] = (getByte(page, flag.byte) & ~flag.mask) | (on ? flag.mask : 0);
  }

  /** Returns to the saved values, or else the defaults, as a reset does. */
  reset(): void {
    for (const page of this.pages) page.current.set(page.saved ?? page.defaults);
  }

  /** What the SP bit of MODE SELECT asks for: it saves every page that can be saved, not only those in its list. */
  save(): void {
    for (const page of this.pages) page.saved?.set(page.current);
  }

  /** Carries out MODE SELECT(6) or (10). A list with any fault changes nothing. */
  applyModeSelect(cdb: Uint8Array, list: Uint8Array, disk: Capacity): SenseData | undefined {
    const changes = parseModeSelect(cdb, list, disk, this.pages);
    if (!Array.isArray(changes)) return changes;
    for (const { current, values, offset } of changes) current.set(values, offset);
    return undefined;
  }

  /** Every current value, to compare or to `restore`. */
  snapshot(): Uint8Array {
    return Uint8Array.from(this.pages.flatMap((page) => [...page.current]));
  }

  /** Goes back to a snapshot, for a device that could not do what MODE SELECT asked. */
  restore(snapshot: Uint8Array): void {
    let offset = 0;
    for (const { current } of this.pages) {
      current.set(snapshot.subarray(offset, offset + current.length));
      offset += current.length;
    }
  }

  /** Answers MODE SENSE(6) or (10) for a disk that accepts DPO and FUA. */
  answerModeSense(cdb: Uint8Array, disk: ModeDisk): ScsiReply {
    const control = getByte(cdb, 2) >> 6;
    const code = getByte(cdb, 2) & 0x3f;
    const subpage = getByte(cdb, 3);

    const withCode = this.pages.filter((page) => code === ModePageCode.ALL || page.code === code);
    if (withCode.length === 0) return invalidCdbField(2, 5);
    const chosen = withCode.filter((page) => subpage === ALL_SUBPAGES || page.subpage === subpage);
    const isReservedSubpage = code === ModePageCode.ALL && subpage !== 0 && subpage !== ALL_SUBPAGES;
    if (chosen.length === 0 || isReservedSubpage) return invalidCdbField(3);

    return buildModeData(
      cdb,
      disk,
      chosen.flatMap((page) => {
        const [first = 0, ...rest] = valuesOf(page, control);
        return [first | (page.saved ? PARAMETERS_SAVEABLE : 0), ...rest];
      }),
    );
  }
}

function isChangeable({ subpage, changeable }: ModePage): boolean {
  const headerBytes = subpage === 0 ? 2 : 4;
  return changeable.subarray(headerBytes).some((byte) => byte !== 0);
}

function valuesOf(page: LivePage, control: number): Uint8Array {
  if (control === PageControl.CURRENT) return page.current;
  if (control === PageControl.SAVED && page.saved) return page.saved;
  // Elsewhere the defaults stand for the saved values, as they are what a reset brings back. sdparm fails without any.
  return control === PageControl.CHANGEABLE ? page.changeable : page.defaults;
}

// The header and block descriptor hold current values whatever the page control asks for (SPC).
function buildModeData(cdb: Uint8Array, disk: ModeDisk, pages: readonly number[]): ScsiReply {
  const isTen = cdbOpcode(cdb) === Opcode.MODE_SENSE_10;
  const flags = getByte(cdb, 1);
  const descriptor =
    flags & DISABLE_BLOCK_DESCRIPTORS ? [] : blockDescriptor(disk, isTen && (flags & LONG_LBA_ACCEPTED) !== 0);
  const deviceSpecific = DPO_AND_FUA | (disk.writeProtected ? WRITE_PROTECTED : 0);
  const longLba = descriptor.length === LONG_DESCRIPTOR_BYTES ? 1 : 0;
  const header = isTen
    ? [0, 0, 0, deviceSpecific, longLba, 0, 0, descriptor.length]
    : [0, 0, deviceSpecific, descriptor.length];
  const data = Uint8Array.from([...header, ...descriptor, ...pages]);
  if (isTen) setBe16(data, 0, data.length - 2);
  else if (data.length <= 256) data[0] = data.length - 1;
  else return invalidCdbField(2, 5);
  return data;
}

function blockDescriptor(disk: Capacity, isLong: boolean): Uint8Array {
  const bytes = new Uint8Array(isLong ? LONG_DESCRIPTOR_BYTES : 8);
  if (isLong) {
    setBe64(bytes, 0, disk.blocks);
    setBe32(bytes, 12, disk.blockSize);
  } else {
    setBe32(bytes, 0, Math.min(disk.blocks, 0xffffffff));
    setBe24(bytes, 5, disk.blockSize);
  }
  return bytes;
}
