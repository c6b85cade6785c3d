import { InputError } from "./input-error.js";
import { LIMITS } from "./limits.js";

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, into text whose lines end in LF. */
export function decodeText(file: string, bytes: Uint8Array): string {
  if (bytes.length > LIMITS.fileBytes) {
    throw new InputError(file, `the file is larger than the limit of ${LIMITS.fileBytes} bytes`);
  }
  const text = tryDecode(bytes);
  if (text === undefined || text.includes("\0")) throw new InputError(file, "the file is not UTF-8 or UTF-16 text");
  return text.replace(/\r\n?/g, "\n");
}

function tryDecode(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Without a mark, the zero byte of the first character, which is ASCII, gives UTF-16 away (YAML 1.2, 5.2). */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return "utf-8";
}
