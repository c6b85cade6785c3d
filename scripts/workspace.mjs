import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = dirname(dirname(fileURLToPath(import.meta.url)));

/** Every package and app: its `folder` from the root, its full `path`, and its package.json as `manifest`. */
export function workspacePackages(root = ROOT) {
  return ["packages", "apps"]
    .filter((group) => existsSync(join(root, group)))
    .flatMap((group) => readdirSync(join(root, group)).map((name) => `${group}/${name}`))
    .filter((folder) => existsSync(join(root, folder, "package.json")))
    .map((folder) => ({ folder, path: join(root, folder), manifest: manifestIn(join(root, folder)) }));
}

/** The packages that are released. */
export function publishedPackages() {
  return workspacePackages().filter(({ manifest }) => !manifest.private);
}

/** The named packages, and all of the workspace that they depend on. */
export function withDependencies(...names) {
  const published = new Map(publishedPackages().map((found) => [found.manifest.name, found]));
  const closure = new Set(names);
  for (const name of closure) {
    for (const dependency of Object.keys(published.get(name).manifest.dependencies ?? {})) {
      if (published.has(dependency)) closure.add(dependency);
    }
  }
  return [...closure].map((name) => published.get(name));
}

export const TARBALLS = join(ROOT, "tarballs");

/** Where `npm run pack` puts a package. */
export function tarballOf({ manifest: { name, version } }) {
  return join(TARBALLS, `${name.slice(1).replace("/", "-")}-${version}.tgz`);
}

export function manifestIn(path) {
  return JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
}
