import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { openImage } from "@scil/sas-devices/node";
import { InputError } from "../input/input-error.js";
import type { ImageOpener } from "../shelf/workshop.js";
import { causeOf } from "./system-error.js";

/** Opens the images of one lab, relative to a folder, and no file for two disks. */
export function imagesIn(folder: string): ImageOpener {
  const placesByFile = new Map<string, string>();
  return ({ path, sizeBytes, newSizeBytes, readOnly, place }) => {
    const file = resolve(folder, path);
    try {
      const firstPlace = placesByFile.get(identityOf(file));
      if (firstPlace) throw new Error(`${file} is already another disk's image, at ${firstPlace}`);
      const medium = openImage(file, sizeBytes ?? (existsSync(file) ? undefined : newSizeBytes), { readOnly });
      if (!readOnly) placesByFile.set(identityOf(file), place);
      return medium;
    } catch (error) {
      throw new InputError(place, causeOf(error));
    }
  };
}

/** The same for every path and link to one file. */
function identityOf(file: string): string {
  if (!existsSync(file)) return file;
  const { dev, ino } = statSync(file, { bigint: true });
  return `${dev}:${ino}`;
}
