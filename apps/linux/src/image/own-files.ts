import { readFile } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { InputError } from "@scil/lab";

const BZIMAGE_MAGIC = { offset: 0x202, text: "HdrS" } as const;

/** A file that the user gave in place of Debian's, if there is one. */
export async function readOwnFile(path: string | undefined): Promise<Buffer | undefined> {
  if (path === undefined) return undefined;
  return readFile(path).catch(({ errno = 0, message }: NodeJS.ErrnoException) => {
    throw new InputError(path, `cannot read the file: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  });
}

export async function readKernel(path: string | undefined): Promise<Buffer | undefined> {
  const kernel = await readOwnFile(path);
  const { offset, text } = BZIMAGE_MAGIC;
  if (path !== undefined && kernel?.toString("latin1", offset, offset + text.length) !== text) {
    throw new InputError(path, "not a bzImage; give arch/x86/boot/bzImage of a 32-bit build");
  }
  return kernel;
}
