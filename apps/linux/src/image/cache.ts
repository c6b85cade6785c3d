import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { type BuildOptions, fetchPackages } from "./apt.js";
import { buildInitramfs, guestScripts } from "./initramfs.js";

/** Step this when the packages, the emulator or the machine change in a way that an old cache would miss. */
const RECIPE = 1;

/** The guest's files, in the user's cache folder. */
export interface GuestImage {
  readonly bios: string;
  readonly kernel: string;
  readonly initramfs: string;
  /** Where the snapshot of a machine with this many controllers is, once it has been made. */
  snapshot(controllers: number): string;
}

/** Finds the guest, or builds it. Two processes may build at once: the first to finish is kept. */
export async function provideImage(options: BuildOptions): Promise<GuestImage> {
  const recipe = [...guestScripts().values()].reduce((hash, script) => hash.update(script), createHash("sha256"));
  // Absolute, because apt runs in another folder.
  const cache = resolve(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "scil");
  const folder = join(cache, `linux-${RECIPE}-${recipe.digest("hex").slice(0, 12)}`);
  if (!existsSync(folder)) {
    options.progress(`building the guest in ${folder}, once`);
    await mkdir(cache, { recursive: true });
    const scratch = await mkdtemp(`${folder}.building-`);
    try {
      await rename(await build(scratch, options), folder);
    } catch (error) {
      if (!existsSync(folder)) throw error;
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }
  return imageIn(folder);
}

/** Others see the whole file or none of it. With a cache that is read-only or full, each start is just a cold one. */
export async function storeSnapshot(path: string, state: ArrayBuffer): Promise<void> {
  const partial = `${path}.${process.pid}`;
  try {
    await writeFile(partial, new Uint8Array(state));
    await rename(partial, path);
  } catch {
    await rm(partial, { force: true }).catch(() => {});
  }
}

function imageIn(folder: string): GuestImage {
  return {
    bios: join(folder, "bios"),
    kernel: join(folder, "kernel"),
    initramfs: join(folder, "initramfs"),
    snapshot: (controllers) => join(folder, `snapshot-${controllers}`),
  };
}

async function build(scratch: string, options: BuildOptions): Promise<string> {
  const unpacked = await fetchPackages(scratch, options);
  const folder = join(scratch, "image");
  const image = imageIn(folder);
  const kernel = (await readdir(join(unpacked.boot, "boot"))).find((file) => file.startsWith("vmlinuz")) ?? "vmlinuz";
  options.progress("packing the initramfs");
  await mkdir(folder);
  await copyFile(join(unpacked.boot, "boot", kernel), image.kernel);
  await copyFile(join(unpacked.boot, "usr/share/seabios/bios.bin"), image.bios);
  await writeFile(image.initramfs, buildInitramfs(unpacked));
  return folder;
}
