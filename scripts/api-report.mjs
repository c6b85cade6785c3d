// Holds each package's built entries to the reports in its api/ folder.
// Usage: node scripts/api-report.mjs [--update] [FOLDER…]
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { publishedPackages } from "./workspace.mjs";

const { values, positionals } = parseArgs({ options: { update: { type: "boolean" } }, allowPositionals: true });
const chosen = positionals.map((folder) => resolve(folder));
const scratch = mkdtempSync(join(tmpdir(), "scil-api-"));
const entries = publishedPackages()
  .filter(({ path }) => chosen.length === 0 || chosen.includes(path))
  .flatMap(({ path, manifest }) => entriesOf(manifest).map((file) => ({ path, file })));
const failed = entries.filter((entry) => !extract(entry).succeeded);
rmSync(scratch, { recursive: true });
for (const { path, file } of failed) console.error(`${join(path, file)}: see above; npm run generate accepts a change`);
if (failed.length === 0) console.log(`${entries.length} API reports are current.`);
process.exitCode = failed.length === 0 ? 0 : 1;

function entriesOf({ exports = {} }) {
  const files = Object.values(exports).flatMap((target) =>
    typeof target === "string" ? target : Object.values(target),
  );
  return [...new Set(files)].filter((file) => file.endsWith(".js"));
}

function extract({ path, file }) {
  const entry = file.split("/").slice(2, -1);
  const error = { logLevel: "error", addToApiReportFile: false };
  const ignore = { logLevel: "none", addToApiReportFile: false };
  mkdirSync(join(path, "api"), { recursive: true });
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
        reportFileName: [basename(path), ...entry].join("-"),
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

/** Every export needs a comment. A member whose name says it all does not. */
function judge(message) {
  if (/^console-(preamble|compiler-version-notice|api-report-(unchanged|copied|created))$/.test(message.messageId))
    message.handled = true;
  if (message.messageId === "ae-undocumented" && message.sourceFileColumn > 1) message.logLevel = "none";
}
