// No message here quotes a value or a line: either may be a secret.
import { readFileSync } from "node:fs";
import { type ChapAccount, type ChapCredentials, checkChapCredentials } from "@scil/iscsi-target";
import { ExitStatus, Failure } from "./failure.js";
import { causeOf } from "./system-error.js";

type Settings = Readonly<Record<string, string | undefined>>;

const NAMES = ["SCIL_CHAP_USER", "SCIL_CHAP_SECRET", "SCIL_CHAP_MUTUAL_USER", "SCIL_CHAP_MUTUAL_SECRET"];

/** From the file if one is named, else from the environment. Half a setting is an error, never an open target. */
export function readChapCredentials(path: string | undefined, environment: Settings): ChapCredentials | undefined {
  const settings = path === undefined ? environment : parseSettings(path, readText(path));
  if (path === undefined && NAMES.every((name) => settings[name] === undefined)) return undefined;
  try {
    const isMutual = NAMES.some((name) => name.includes("MUTUAL") && settings[name] !== undefined);
    const credentials = {
      ...account(settings, "SCIL_CHAP"),
      mutual: isMutual ? account(settings, "SCIL_CHAP_MUTUAL") : undefined,
    };
    checkChapCredentials(credentials);
    return credentials;
  } catch (error) {
    throw error instanceof RangeError ? badInput(path ?? "environment", error.message) : error;
  }
}

function account(settings: Settings, prefix: string): ChapAccount {
  const [user, secret] = [settings[`${prefix}_USER`], settings[`${prefix}_SECRET`]];
  if (user === undefined) throw new RangeError(`${prefix}_USER is not set`);
  if (secret === undefined) throw new RangeError(`${prefix}_SECRET is not set`);
  return { user, secret };
}

function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw badInput(path, causeOf(error));
  }
}

/** Not Node's `parseEnv`, which would silently cut a secret at a "#", and skips the lines that it cannot read. */
function parseSettings(path: string, text: string): Settings {
  const settings: Record<string, string> = {};
  for (const [index, line] of text.split("\n").entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const place = `${path}:${index + 1}`;
    const [, name = "", value = ""] = /^(\w+)\s*=\s*(.*)$/.exec(line.trim()) ?? [];
    if (!NAMES.includes(name)) throw badInput(place, `expected NAME=value, with one of ${NAMES.join(", ")}`);
    if (name in settings) throw badInput(place, `${name} is set twice`);
    settings[name] = value.replace(/^(["'])(.*)\1$/, "$2");
  }
  return settings;
}

function badInput(place: string, cause: string): Failure {
  return new Failure(`${place}: ${cause}`, ExitStatus.BAD_USAGE);
}
