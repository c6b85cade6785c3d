import { readFile } from "node:fs/promises";
import { GuestError } from "../guest-error.js";

const BZIMAGE_MAGIC = { offset: 0x202, text: "HdrS" } as const;

/** A file that the user gave in place of Debian's, if there is one. */
export async function readOwnFile(path: string | undefined): Promise<Buffer | undefined> {
  try {
    return path === undefined ? undefined : await readFile(path);
  } catch (error) {
    throw new GuestError(
      `${path}: cannot read the file (${error instanceof Error && "code" in error ? error.code : error})`,
    );
  }
}

export async function readKernel(path: string | undefined): Promise<Buffer | undefined> {
  const kernel = await readOwnFile(path);
  const { offset, text } = BZIMAGE_MAGIC;
  if (kernel && kernel.toString("latin1", offset, offset + text.length) !== text) {
    throw new GuestError(`${path}: not a bzImage; give arch/x86/boot/bzImage of a 32-bit build`);
  }
  return kernel;
}
