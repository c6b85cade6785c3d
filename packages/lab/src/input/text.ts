import { InputError } from "./input-error.js";
import { LIMITS } from "./limits.js";

const REPLACEMENT_CHARACTER = "\ufffd";

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, into text whose lines end in LF. */
export function decodeText(file: string, bytes: Uint8Array): string {
  if (bytes.length > LIMITS.fileBytes) {
    throw new InputError(file, `the file is larger than the limit of ${LIMITS.fileBytes} bytes`);
  }
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new InputError(file, "the file is not UTF-8 or UTF-16 text");
  if (isValid(bytes, encoding)) return text;
  // A legacy code page cannot be told from another, so none is guessed.
  const lines = text.slice(0, text.indexOf(REPLACEMENT_CHARACTER) + 1).split("\n");
  throw new InputError(
    `${file}:${lines.length}:${lines.at(-1)?.length}`,
    `this character is not ${encoding.toUpperCase()}; save the file as UTF-8`,
  );
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Without a mark, the zero byte of the first character, which is ASCII, gives UTF-16 away (YAML 1.2, 5.2). */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return "utf-8";
}
