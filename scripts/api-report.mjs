// Holds each package's built entries to the reports in its api/ folder.
// Usage: node scripts/api-report.mjs [--update] [FOLDER…]
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { publishedPackages } from "./workspace.mjs";

const ROUTINE = /^console-(preamble|compiler-version-notice|api-report-(unchanged|copied|not-copied|created))$/;

const { values, positionals } = parseArgs({ options: { update: { type: "boolean" } }, allowPositionals: true });
const packages = positionals.length === 0 ? publishedPackages() : positionals.map(packageIn);
const scratch = mkdtempSync(join(tmpdir(), "scil-api-"));
const faults = packages.flatMap(checkPackage);
rmSync(scratch, { recursive: true });
for (const fault of faults) console.error(fault);
if (faults.length === 0) console.log("The API reports are current.");
process.exitCode = faults.length === 0 ? 0 : 1;

function packageIn(folder) {
  const found = publishedPackages().find(({ path }) => path === resolve(folder));
  if (found) return found;
  console.error(`${folder}: is not a published package`);
  process.exit(2);
}

function checkPackage({ folder, path, manifest }) {
  const entries = entriesOf(manifest);
  if (entries.length === 0) return [];
  mkdirSync(join(path, "api"), { recursive: true });
  const reports = entries.map((file) => reportOf(path, file));
  const orphans = readdirSync(join(path, "api")).filter((report) => !reports.includes(report));
  return [
    ...entries.flatMap((file) => faultsOf(extract(path, file)).map((fault) => `${join(folder, file)}: ${fault}`)),
    ...orphans.map((report) => `${folder}/api/${report}: its entry is no longer exported; delete it to accept that`),
  ];
}

function faultsOf({ succeeded, apiReportChanged }) {
  if (succeeded) return [];
  return [apiReportChanged && !values.update ? "the API has changed; npm run generate accepts that" : "see above"];
}

/** dist/node/index.js of lab has lab-node.api.md. */
function reportOf(path, file) {
  return `${[basename(path), ...file.split("/").slice(2, -1)].join("-")}.api.md`;
}

function entriesOf({ exports = {} }) {
  const files = Object.values(exports).flatMap((target) =>
    typeof target === "string" ? target : Object.values(target),
  );
  return [...new Set(files)].filter((file) => file.endsWith(".js"));
}

function extract(path, file) {
  const error = { logLevel: "error", addToApiReportFile: false };
  const ignore = { logLevel: "none", addToApiReportFile: false };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(path, "package.json"),
    configObject: {
      projectFolder: path,
      mainEntryPointFilePath: join(path, file.replace(/\.js$/, ".d.ts")),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: "nodenext", strict: true, skipLibCheck: true, types: ["node"] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: reportOf(path, file),
        reportFolder: join(path, "api"),
        reportTempFolder: scratch,
      },
      messages: {
        extractorMessageReporting: {
          default: error,
          "ae-missing-release-tag": ignore,
          "ae-internal-missing-underscore": ignore,
        },
        tsdocMessageReporting: { default: ignore },
      },
    },
  });
  return Extractor.invoke(config, { localBuild: values.update, messageCallback: judge });
}

function judge(message) {
  if (ROUTINE.test(message.messageId)) message.handled = true;
  // Every export needs a comment. A member whose name says it all does not.
  if (message.messageId === "ae-undocumented" && isMember(message)) message.logLevel = "none";
}

/** By its line's indentation, since the column of an exported constant is that of its name. */
function isMember({ sourceFilePath, sourceFileLine }) {
  return /^\s/.test(readFileSync(sourceFilePath, "utf8").split("\n")[sourceFileLine - 1]);
}
