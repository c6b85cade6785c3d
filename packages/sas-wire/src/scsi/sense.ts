import { getBe16, getBe32, getBe64, getByte, setBe16, setBe32, setBe64 } from "../bytes.js";
import { codeName, hexCode } from "../code-names.js";
import {
  ATA_RETURN_DESCRIPTOR,
  buildAtaReturnDescriptor,
  parseAtaReturnDescriptor,
  setFixedAtaReturn,
} from "./ata-pass-through.js";
import { Sense, type SenseData, SenseKey } from "./sense-conditions.js";

/** The two layouts of sense data. The Control mode page's D_SENSE bit chooses between them. */
export type SenseFormat = "fixed" | "descriptor";

type FieldPointer = NonNullable<SenseData["field"]>;

const ResponseCode = { FIXED: 0x70, DESCRIPTOR: 0x72 } as const;
const DescriptorType = { INFORMATION: 0x00, KEY_SPECIFIC: 0x02 } as const;
const HEADER_BYTES = 8;
const FIXED_BYTES = 18;
const VALID = 0x80;
const IN_CDB = 0x40;
const BIT_POINTER_VALID = 0x08;

/** Encodes current sense data. The fixed format has 32 bits for the information, and leaves out one that is larger. */
export function buildSense(sense: SenseData, format: SenseFormat = "fixed"): Uint8Array {
  return format === "fixed" ? buildFixed(sense) : buildDescriptors(sense);
}

/** Decodes either format, current or deferred; undefined if the bytes are not sense data. */
export function parseSense(bytes: Uint8Array): SenseData | undefined {
  const code = getByte(bytes, 0) & 0x7e;
  const sense = bytes.subarray(0, HEADER_BYTES + getByte(bytes, 7));
  if (code === ResponseCode.FIXED && bytes.length >= 3) return parseFixed(sense);
  if (code === ResponseCode.DESCRIPTOR && bytes.length >= 4) return parseDescriptors(sense);
  return undefined;
}

/** One line for people, such as "MEDIUM ERROR, 11h/00h (unrecovered read error) at LBA 1000". */
export function describeSense(bytes: Uint8Array): string {
  const sense = parseSense(bytes);
  if (!sense) return bytes.length === 0 ? "no sense data" : "unrecognised sense data";
  const { key, asc, ascq, information, field } = sense;
  let text = `${codeName(SenseKey, key) ?? `sense key ${hexCode(key)}`}, ${hexCode(asc)}/${hexCode(ascq)}`;
  const name = Object.entries(Sense).find(([, known]) => known.asc === asc && known.ascq === ascq)?.[0];
  if (name && (asc !== 0 || ascq !== 0)) text += ` (${name.replaceAll("_", " ").toLowerCase()})`;
  if (information !== undefined) text += ` at ${key === SenseKey.MISCOMPARE ? "offset" : "LBA"} ${information}`;
  if (field) text += ` at byte ${field.byte}${field.bit === undefined ? "" : ` bit ${field.bit}`}`;
  return text;
}

function buildFixed({ key, asc, ascq, information, field, ata, progress }: SenseData): Uint8Array {
  const bytes = new Uint8Array(FIXED_BYTES);
  const hasInformation = !ata && information !== undefined && information <= 0xffffffff;
  bytes[0] = ResponseCode.FIXED | (hasInformation ? VALID : 0);
  bytes[2] = key;
  if (hasInformation) setBe32(bytes, 3, information);
  bytes[7] = FIXED_BYTES - HEADER_BYTES;
  bytes[12] = asc;
  bytes[13] = ascq;
  if (field) setFieldPointer(bytes, 15, field);
  if (progress !== undefined) setProgress(bytes, 15, progress);
  if (ata) setFixedAtaReturn(bytes, ata);
  return bytes;
}

function buildDescriptors({ key, asc, ascq, information, field, ata, progress }: SenseData): Uint8Array {
  // First, because hdparm looks nowhere else.
  const registers = ata ? buildAtaReturnDescriptor(ata) : [];
  const bytes = new Uint8Array(
    HEADER_BYTES + registers.length + (information === undefined ? 0 : 12) + (field || progress !== undefined ? 8 : 0),
  );
  bytes.set([ResponseCode.DESCRIPTOR, key, asc, ascq, 0, 0, 0, bytes.length - HEADER_BYTES]);
  bytes.set(registers, HEADER_BYTES);
  let offset = HEADER_BYTES + registers.length;
  if (information !== undefined) {
    bytes.set([DescriptorType.INFORMATION, 10, VALID], offset);
    setBe64(bytes, offset + 4, information);
    offset += 12;
  }
  if (field || progress !== undefined) bytes.set([DescriptorType.KEY_SPECIFIC, 6], offset);
  if (field) setFieldPointer(bytes, offset + 4, field);
  if (progress !== undefined) setProgress(bytes, offset + 4, progress);
  return bytes;
}

function parseFixed(bytes: Uint8Array): SenseData {
  const sense = { key: getByte(bytes, 2) & 0x0f, asc: getByte(bytes, 12), ascq: getByte(bytes, 13) };
  const hasInformation = (getByte(bytes, 0) & VALID) !== 0 && bytes.length >= 7;
  return withFieldPointer(hasInformation ? { ...sense, information: getBe32(bytes, 3) } : sense, bytes, 15);
}

function parseDescriptors(bytes: Uint8Array): SenseData {
  let sense: SenseData = { key: getByte(bytes, 1) & 0x0f, asc: getByte(bytes, 2), ascq: getByte(bytes, 3) };
  for (let offset = HEADER_BYTES; offset < bytes.length; offset += 2 + getByte(bytes, offset + 1)) {
    const descriptor = bytes.subarray(offset, offset + 2 + getByte(bytes, offset + 1));
    if (descriptor[0] === ATA_RETURN_DESCRIPTOR) sense = { ...sense, ata: parseAtaReturnDescriptor(descriptor) };
    if (descriptor[0] === DescriptorType.KEY_SPECIFIC) sense = withFieldPointer(sense, descriptor, 4);
    if (descriptor[0] === DescriptorType.INFORMATION && descriptor.length >= 12 && getByte(descriptor, 2) & VALID) {
      sense = { ...sense, information: getBe64(descriptor, 4) };
    }
  }
  return sense;
}

function setProgress(bytes: Uint8Array, offset: number, progress: number): void {
  bytes[offset] = VALID;
  setBe16(bytes, offset + 1, Math.min(Math.floor(progress * 0x10000), 0xffff));
}

function setFieldPointer(bytes: Uint8Array, offset: number, { inCdb, byte, bit }: FieldPointer): void {
  bytes[offset] = VALID | (inCdb ? IN_CDB : 0) | (bit === undefined ? 0 : BIT_POINTER_VALID | bit);
  setBe16(bytes, offset + 1, byte);
}

function withFieldPointer(sense: SenseData, bytes: Uint8Array, offset: number): SenseData {
  const flags = getByte(bytes, offset);
  if (sense.key !== SenseKey.ILLEGAL_REQUEST || !(flags & VALID) || bytes.length < offset + 3) return sense;
  const bit = flags & BIT_POINTER_VALID ? flags & 0x07 : undefined;
  return { ...sense, field: { inCdb: (flags & IN_CDB) !== 0, byte: getBe16(bytes, offset + 1), bit } };
}
