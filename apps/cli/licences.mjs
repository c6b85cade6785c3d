import { existsSync, readFileSync } from "node:fs";

/** A comment with the licence of each library that a bundle has taken modules from, which their terms ask for. */
export function licenceComment(moduleIds) {
  const folders = new Set(moduleIds.flatMap((id) => /^.*node_modules[\\/][^\\/]+/.exec(id) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const file = ["LICENSE", "LICENSE.md"].map((name) => `${folder}/${name}`).find(existsSync);
    if (!file) throw new Error(`${folder} has no licence file`);
    return readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  });
  const names = [...folders].sort().map((folder) => folder.split(/[\\/]/).at(-1));
  return folders.size === 0
    ? ""
    : `/*! This script includes parts of ${names.join(", ")}.\n\n${[...new Set(notices)].join("\n")}*/`;
}
