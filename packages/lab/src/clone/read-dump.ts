import { ATA_PAGE_BYTES, getBe32 } from "@scil/sas-wire";
import { InputError } from "../input/input-error.js";
import { decodeText } from "../input/text.js";
import { cloneFromPages } from "./ata-pages.js";
import type { Clone } from "./clone.js";
import { cloneFromSmartctl } from "./smartctl.js";

const FORMATS = "smartctl --json output, an skdump --save blob, 512 bytes of IDENTIFY data, or hdparm --Istdout text";
const BLOB_HEADER_BYTES = 8;
/** An x is a digit that someone has masked. */
const HEX_LINE = /^\s*(?:[0-9a-fx]{4}\s+)*[0-9a-fx]{4}\s*$/i;
/** A raw value may have 64 bits, and JSON.parse keeps 53 unless it is in quotes. */
const WIDE_VALUE = /("value"\s*:\s*)(\d{16,})(?=\s*[,}])/g;

/** Recognises a dump by its content. Throws an InputError. */
export function readDump(file: string, bytes: Uint8Array): Clone {
  if (/^(IDFY|SMST|SMDT|SMTH)$/.test(tagAt(bytes, 0))) return fromBlob(file, bytes);
  // IDENTIFY data always has zero words, and text, even in UTF-16, never does.
  const binary = bytes.some((byte, at) => byte === 0 && bytes[at + 1] === 0);
  if (binary && bytes.length === ATA_PAGE_BYTES) return cloneFromPages(file, { identify: bytes });
  const text = binary ? "" : decodeText(file, bytes);
  // A dump that is pasted from a terminal may start with its command line.
  const json = text.search(/^\s*\{/m);
  if (json >= 0) return cloneFromSmartctl(file, parseJson(file, text, json));
  const lines = text.split("\n");
  if (lines.some((line) => HEX_LINE.test(line))) return fromHex(file, lines);
  if (/^\s*Model Number:/m.test(text) && /^ATA device/m.test(text))
    throw new InputError(file, "this is hdparm's text report; run it with --Istdout");
  if (/^smartctl \d/m.test(text)) throw new InputError(file, "this is smartctl's text report; run it with --json -x");
  throw new InputError(file, `this is not a drive's dump; clone takes ${FORMATS}`);
}

function parseJson(file: string, text: string, start: number): unknown {
  const json = text.slice(start, text.lastIndexOf("}") + 1 || undefined).replace(WIDE_VALUE, '$1"$2"');
  try {
    return JSON.parse(json);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const [, cause = message, position] = /^(.*?)(?: in JSON)? at position (\d+)/.exec(message) ?? [];
    const line = position && (text.slice(0, start) + json.slice(0, Number(position))).split("\n").length;
    throw new InputError(line ? `${file}:${line}` : file, `the JSON is damaged or cut short: ${cause}`);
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

function fromHex(file: string, lines: readonly string[]): Clone {
  const isHex = lines.map((line) => HEX_LINE.test(line));
  const words = lines.flatMap((line, index) => (isHex[index] ? line.trim().split(/\s+/) : []));
  if (words.length !== ATA_PAGE_BYTES / 2) {
    const [first, last] = [isHex.indexOf(true), isHex.lastIndexOf(true)];
    const damaged = lines.findIndex((line, index) => index > first && index < last && !isHex[index] && line.trim());
    if (damaged >= 0)
      throw new InputError(`${file}:${damaged + 1}`, "this line is not words of four hexadecimal digits");
    throw new InputError(
      file,
      `IDENTIFY data has ${ATA_PAGE_BYTES / 2} hexadecimal words, and this has ${words.length}`,
    );
  }
  const values = words.map((word) => (/x/i.test(word) ? 0 : Number.parseInt(word, 16)));
  return cloneFromPages(file, { identify: Uint8Array.from(values.flatMap((value) => [value & 0xff, value >> 8])) });
}
