import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { InputError } from "../input/input-error.js";
import { LIMITS } from "../input/limits.js";
import type { Source } from "../input/source.js";
import { yamlSource } from "../input/yaml-source.js";
import { causeOf } from "./system-error.js";

/** Reads a YAML or JSON file, or a pipe. It stops one byte past the limit, so a disk image is refused at once. */
export async function fileSource(file: string): Promise<Source> {
  let bytes: Uint8Array;
  try {
    bytes = await buffer(createReadStream(file, { end: LIMITS.fileBytes }));
  } catch (error) {
    throw new InputError(file, `cannot read the file: ${causeOf(error)}`);
  }
  return yamlSource(file, bytes);
}
