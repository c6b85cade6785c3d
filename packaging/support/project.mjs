import { execFile, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { ROOT, tarballOf } from "../../scripts/workspace.mjs";

const TIMEOUT_MS = 280_000;
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** What `npm run` and vitest add, and a user's shell does not have. */
const RUNNER_VARIABLE = /^(NODE_(PATH|OPTIONS|ENV)|INIT_CWD|VITEST.*|npm_(?!config_).*|npm_config_local_prefix)$/;

const USER_ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !RUNNER_VARIABLE.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.endsWith("node_modules/.bin"))
    .join(delimiter),
};

/** A user's empty npm project, from which Node can find only what is installed in it. */
export class Project {
  path = mkdtempSync(join(tmpdir(), "scil-project-"));
  /** With a cache of its own, `scil exec` has to compile the C sources that were installed. */
  environment = { ...USER_ENVIRONMENT, XDG_CACHE_HOME: join(this.path, ".cache") };

  constructor() {
    for (let above = this.path; above !== dirname(above); above = dirname(above)) {
      const modules = join(dirname(above), "node_modules");
      if (existsSync(modules)) throw new Error(`${modules} would be found from every project; set TMPDIR elsewhere`);
    }
    this.write("package.json", JSON.stringify({ private: true, type: "module" }));
  }

  async install(...specifiers) {
    await this.succeed("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...specifiers);
  }

  /** Installs the tarballs of these workspace packages, and makes sure that no other of scil's came along. */
  async installTarballs(packages, ...others) {
    await this.install(...packages.map(tarballOf), ...others);
    const strays = Object.entries(JSON.parse(this.read("package-lock.json")).packages)
      .filter(([path, { resolved }]) => path.includes("@scil/") && !resolved?.startsWith("file:"))
      .map(([path]) => path);
    if (strays.length > 0) throw new Error(`not from a tarball: ${strays.join(", ")}`);
  }

  write(file, text) {
    writeFileSync(join(this.path, file), text);
  }

  read(file) {
    return readFileSync(join(this.path, file), "utf8");
  }

  run(command, ...args) {
    const options = { cwd: this.path, env: this.environment, timeout: TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES };
    return new Promise((resolve) => {
      execFile(command, args, options, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });
  }

  /** Gives the standard output of a command, which must exit with 0. */
  async succeed(command, ...args) {
    const { status, stdout, stderr } = await this.run(command, ...args);
    if (status !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${status}\n${stdout}${stderr}`);
    return stdout;
  }

  start(command, ...args) {
    return spawn(command, args, { cwd: this.path, env: this.environment, stdio: ["ignore", "pipe", "inherit"] });
  }

  remove() {
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** The path of one of the repository's development tools. */
export function tool(name) {
  return join(ROOT, "node_modules/.bin", name);
}
