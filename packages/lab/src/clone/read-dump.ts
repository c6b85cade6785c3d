import { ATA_PAGE_BYTES, getBe32 } from "@scil/sas-wire";
import { InputError } from "../input/input-error.js";
import { decodeText } from "../input/text.js";
import { cloneFromPages } from "./ata-pages.js";
import type { Clone } from "./clone.js";
import { cloneFromSmartctl } from "./smartctl.js";

const FORMATS = "smartctl --json output, an skdump --save blob, 512 bytes of IDENTIFY data, or hdparm --Istdout text";
const BLOB_HEADER_BYTES = 8;
const HEX_LINE = /^\s*(?:[0-9a-f]{4}\s+)*[0-9a-f]{4}\s*$/i;

/** Recognises a dump by its content. Throws an InputError. */
export function readDump(file: string, bytes: Uint8Array): Clone {
  if (/^(IDFY|SMST|SMDT|SMTH)$/.test(tagAt(bytes, 0))) return fromBlob(file, bytes);
  // IDENTIFY data always has zero words, and text, even in UTF-16, never does.
  const binary = bytes.some((byte, at) => byte === 0 && bytes[at + 1] === 0);
  if (binary && bytes.length === ATA_PAGE_BYTES) return cloneFromPages(file, { identify: bytes });
  const text = binary ? "" : decodeText(file, bytes);
  // A dump that is pasted from a terminal may start with its command line.
  const json = text.search(/^\s*\{/m);
  if (json >= 0)
    return cloneFromSmartctl(file, parseJson(file, text.slice(json, text.lastIndexOf("}") + 1 || undefined)));
  const words = text.split("\n").flatMap((line) => (HEX_LINE.test(line) ? line.trim().split(/\s+/) : []));
  if (words.length > 0) return fromHex(file, words);
  if (/^smartctl \d/m.test(text)) throw new InputError(file, "this is smartctl's text report; run it with --json -x");
  throw new InputError(file, `this is not a drive's dump; clone takes ${FORMATS}`);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(file, `the JSON is damaged or cut short: ${error instanceof Error ? error.message : error}`);
  }
}

function tagAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

/** Sections with a four-letter tag and a big-endian length. */
function fromBlob(file: string, bytes: Uint8Array): Clone {
  const sections = new Map<string, Uint8Array>();
  for (let at = 0; at + BLOB_HEADER_BYTES <= bytes.length; ) {
    const end = at + BLOB_HEADER_BYTES + getBe32(bytes, at + 4);
    if (end > bytes.length) throw new InputError(file, `the blob's ${tagAt(bytes, at)} section is cut short`);
    sections.set(tagAt(bytes, at), bytes.subarray(at + BLOB_HEADER_BYTES, end));
    at = end;
  }
  const identify = sections.get("IDFY");
  if (identify?.length !== ATA_PAGE_BYTES) throw new InputError(file, "the blob has no IDENTIFY data");
  const status = sections.get("SMST");
  return cloneFromPages(file, {
    identify,
    values: sections.get("SMDT"),
    thresholds: sections.get("SMTH"),
    failing: status && getBe32(status, 0) === 0,
  });
}

function fromHex(file: string, words: readonly string[]): Clone {
  if (words.length !== ATA_PAGE_BYTES / 2) {
    throw new InputError(
      file,
      `IDENTIFY data has ${ATA_PAGE_BYTES / 2} hexadecimal words, and this has ${words.length}`,
    );
  }
  const values = words.map((word) => Number.parseInt(word, 16));
  return cloneFromPages(file, { identify: Uint8Array.from(values.flatMap((value) => [value & 0xff, value >> 8])) });
}
