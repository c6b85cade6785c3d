import { closeSync, openSync, readSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../input/input-error.js";
import { LIMITS } from "../input/limits.js";
import type { DumpReader } from "../topology/entries.js";
import { causeOf } from "./system-error.js";

/** Reads dumps relative to a folder. It stops one byte past the limit, so a disk image is refused at once. */
export function dumpsIn(folder: string): DumpReader {
  return (path, place) => {
    const bytes = new Uint8Array(LIMITS.fileBytes + 1);
    let descriptor: number | undefined;
    try {
      descriptor = openSync(resolve(folder, path), "r");
      return bytes.slice(0, readSync(descriptor, bytes));
    } catch (error) {
      throw new InputError(place, `cannot read ${resolve(folder, path)}: ${causeOf(error)}`);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };
}
