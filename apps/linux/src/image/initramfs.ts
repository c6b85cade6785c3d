import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { GuestError } from "../guest-error.js";
import type { Unpacked } from "./apt.js";
import { CpioArchive } from "./cpio.js";

const ROOT = "scil";
const MERGED_FOLDERS = ["bin", "sbin", "lib"];
const UNNEEDED = /^(usr\/share|var|usr\/lib\/(systemd|udev|[^/]+\/gconv))(\/|$)/;
const SCRIPTS = { stage1: "stage1", init: "init", "scil-links": "usr/bin/scil-links" };

export function guestScripts(): Map<string, Buffer> {
  const entries = Object.entries(SCRIPTS);
  return new Map(entries.map(([file, path]) => [path, readFileSync(new URL(`../../guest/${file}`, import.meta.url))]));
}

/** Packs the tools, the scripts and the modules that the guest loads. */
export function buildInitramfs({ tools, boot }: Unpacked): Buffer {
  const archive = new CpioArchive();
  const scripts = guestScripts();
  for (const folder of MERGED_FOLDERS) archive.addLink(`${ROOT}/${folder}`, `usr/${folder}`);
  for (const [path, contents] of scripts) archive.addFile(`${ROOT}/${path}`, contents);
  for (const file of listFiles(tools)) {
    const path = MERGED_FOLDERS.includes(file.split("/")[0] ?? "") ? `usr/${file}` : file;
    if (UNNEEDED.test(path)) continue;
    const source = join(tools, file);
    if (lstatSync(source).isSymbolicLink()) archive.addLink(`${ROOT}/${path}`, readlinkSync(source));
    else archive.addFile(`${ROOT}/${path}`, readFileSync(source));
  }
  const loadedAtBoot = /^for module in (.*); do$/m.exec(String(scripts.get("init")))?.[1]?.split(" ") ?? [];
  addModules(archive, join(boot, "lib/modules"), [...loadedAtBoot, "isci"]);
  return archive.finish();
}

/** Works out each module's dependencies from the module itself, so that the host needs no depmod. */
function addModules(archive: CpioArchive, folder: string, wanted: readonly string[]): void {
  const [version = ""] = readdirSync(folder);
  const nameOf = (file: string): string => basename(file, ".ko").replaceAll("-", "_");
  const files = new Map(listFiles(join(folder, version)).map((file) => [nameOf(file), file]));
  const needs = new Map<string, string[]>();
  const add = (name: string): string[] => {
    const file = files.get(nameOf(name));
    if (!file) throw new GuestError(`Debian's kernel ${version} has no module ${name}`);
    if (!needs.has(file)) {
      const contents = readFileSync(join(folder, version, file));
      const direct = /\0depends=([\w,-]+)\0/.exec(contents.toString("latin1"))?.[1]?.split(",") ?? [];
      // modprobe loads a line from its end, so each module must come before all that it needs.
      needs.set(file, [...new Set(direct.flatMap(add).reverse())].reverse());
      archive.addFile(`${ROOT}/usr/lib/modules/${version}/${file}`, contents, 0o644);
    }
    return [file, ...(needs.get(file) ?? [])];
  };
  for (const name of wanted) add(name);
  const lines = [...needs].map(([file, others]) => `${file}: ${others.join(" ")}\n`);
  archive.addFile(`${ROOT}/usr/lib/modules/${version}/modules.dep`, lines.join(""), 0o644);
}

/** Files and links, without following any link. */
function listFiles(root: string, folder = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? listFiles(root, path) : [path];
  });
}
