import { closeSync, constants, fstatSync, fsyncSync, ftruncateSync, openSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { checkMediumSize, type Medium } from "../media/medium.js";
import { lockImage } from "./image-lock.js";
import { ImageMedium } from "./image-medium.js";
import { causeOf, errorCode } from "./system-error.js";

/** An image cannot be used. The message is one line, with the file and the cause. */
export class ImageError extends Error {
  override readonly name = "ImageError";

  constructor(
    readonly path: string,
    reason: string,
  ) {
    super(`${path}: ${reason}`);
  }
}

/**
 * Opens a raw image. A missing one is created, sparse, with `sizeBytes`. An existing one is never truncated or
 * resized: if `sizeBytes` is given, it must match. Until it is closed, only read-only opens can share it. Throws ImageError.
 */
export function openImage(
  path: string,
  sizeBytes?: number,
  options: { readonly readOnly?: boolean | undefined } = {},
): Medium {
  const { readOnly = false } = options;
  if (sizeBytes !== undefined) checkMediumSize(sizeBytes);
  let descriptor: number;
  try {
    descriptor = openSync(path, readOnly ? constants.O_RDONLY : constants.O_RDWR);
  } catch (error) {
    if (errorCode(error) !== "ENOENT" || readOnly)
      throw new ImageError(path, `cannot open the image: ${causeOf(error)}`);
    if (sizeBytes === undefined) throw new ImageError(path, "there is no such image; give a size to create it");
    descriptor = create(path, sizeBytes);
  }
  try {
    const holder = lockImage(descriptor, readOnly);
    if (holder) throw new ImageError(path, `the image is in use by ${holder}; only read-only disks can share one`);
    return new ImageMedium(path, descriptor, measure(path, descriptor, sizeBytes));
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

function measure(path: string, descriptor: number, wantedBytes: number | undefined): number {
  const stats = fstatSync(descriptor);
  if (!stats.isFile()) throw new ImageError(path, "an image must be a regular file");
  if (stats.size === 0) throw new ImageError(path, "the image is empty; remove it, and give a size to create it");
  if (wantedBytes !== undefined && wantedBytes !== stats.size) {
    throw new ImageError(
      path,
      `the image has ${stats.size} bytes, not ${wantedBytes}, and is never resized; correct the size or leave it out`,
    );
  }
  return stats.size;
}

function create(path: string, sizeBytes: number): number {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "wx+");
    ftruncateSync(descriptor, sizeBytes);
    syncFolder(dirname(path));
    return descriptor;
  } catch (error) {
    if (descriptor !== undefined) {
      closeSync(descriptor);
      unlinkSync(path);
    }
    const tooLarge = descriptor !== undefined && (errorCode(error) === "EFBIG" || errorCode(error) === "EINVAL");
    const cause = tooLarge
      ? `${sizeBytes} bytes is more than one file may hold here (ext4 stops at 16 TiB); use a smaller size, another file system, or no image`
      : causeOf(error);
    throw new ImageError(path, `cannot create the image: ${cause}`);
  }
}

/** A flushed write to a new image is durable only if the image's name is. Windows cannot sync a folder. */
function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = openSync(folder, "r");
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some network and shared-folder file systems cannot either.
    if (errorCode(error) !== "EINVAL") throw error;
  } finally {
    closeSync(descriptor);
  }
}
