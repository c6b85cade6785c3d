// Holds the packages to their layers. Usage: node scripts/check-imports.mjs [ROOT]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix, sep } from "node:path";
import { ROOT, workspacePackages } from "./workspace.mjs";

const ANY = "any";

/** The @scil entries that each folder may import. A package's name also allows its other entries. */
const LAYERS = {
  "packages/sci-base": [],
  "packages/sas-wire": [],
  "packages/scu-hw-model": ["sci-base", "sas-wire"],
  "packages/scic-core": ["sci-base", "sas-wire", "scu-hw-model/abi"],
  "packages/sati": ["sas-wire"],
  "packages/scif-sas": ["sci-base", "sas-wire", "scic-core", "sati"],
  "packages/sci-host": ["sci-base", "sas-wire", "scif-sas"],
  "packages/sas-devices": ["sci-base", "sas-wire"],
  "packages/iscsi-target": ["sas-wire"],
  "packages/lab": ANY,
  "apps/cli": ANY,
  "apps/linux": ANY,
  "apps/bench": ANY,
};

const NODE_THROUGHOUT = /^(apps\/|packages\/iscsi-target$)/;
const NOT_SHIPPED = /\.test\.ts$|\/testing\//;
const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/g;
const IMPORT = /(?<![.\w])(?:from|import)\s*\(?\s*["']([^"'\n]+)["']/g;
const NODE_GLOBAL = /(?<![.\w])(Buffer\b|process(?=\s*[.[])|require(?=\()|__dirname\b)/g;

const root = process.argv[2] ?? ROOT;
const faults = [...workspacePackages(root).flatMap(checkPackage), ...checkLockFile()];
for (const fault of faults) console.error(fault);
if (faults.length === 0) console.log("Every import keeps to its layer.");
process.exitCode = faults.length === 0 ? 0 : 1;

function checkPackage({ folder, manifest }) {
  if (!LAYERS[folder]) return [`${folder}: has no row in the table of scripts/check-imports.mjs`];
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const allowed = LAYERS[folder] === ANY ? declared : LAYERS[folder].map((entry) => packageOf(`@scil/${entry}`));
  const forbidden = declared.filter((name) => name.startsWith("@scil/") && !allowed.includes(name));
  // A folder named node is the Node entry only if the package exports it as one.
  const hasNodeEntry = manifest.exports?.["./node"] !== undefined;
  const mayUseNode = (file) => NODE_THROUGHOUT.test(folder) || (hasNodeEntry && file.startsWith(`${folder}/src/node/`));
  const files = filesUnder(`${folder}/src`)
    .map((file) => `${folder}/src/${file}`)
    .filter((file) => file.endsWith(".ts") && !NOT_SHIPPED.test(file));
  return [
    ...forbidden.map((name) => `${folder}/package.json: may not depend on ${name}`),
    ...files.flatMap((file) => checkFile(file, { folder, declared, mayUseNode })),
  ];
}

function checkFile(file, owner) {
  const withoutComments = read(file).replace(COMMENT_OR_STRING, (token) => (token[0] === "/" ? blank(token) : token));
  const code = withoutComments.replace(COMMENT_OR_STRING, blankLiteral);
  const at = (index) => `${file}:${code.slice(0, index).split("\n").length}`;
  const imports = [...withoutComments.matchAll(IMPORT)]
    .filter(({ index }) => code[index] !== " ")
    .flatMap(({ 1: specifier, index }) => {
      const fault = importFault(specifier, file, owner);
      return fault ? [`${at(index)}: ${specifier} ${fault}`] : [];
    });
  const globals = owner.mayUseNode(file) ? [] : [...code.matchAll(NODE_GLOBAL)];
  return [
    ...imports,
    ...globals.map(({ 1: name, index }) => `${at(index)}: ${name} needs Node, and this file is portable`),
  ];
}

function importFault(specifier, file, { folder, declared, mayUseNode }) {
  const target = specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : undefined;
  if (target && !target.startsWith(`${folder}/src/`)) return "is outside the package's source";
  const needsNode = target
    ? mayUseNode(target)
    : isBuiltin(specifier) || /^@scil\/(iscsi-target|.*\/node)$/.test(specifier);
  if (needsNode && !mayUseNode(file)) return "needs Node, and this file is portable";
  if (target || isBuiltin(specifier)) return undefined;
  if (specifier.startsWith("@scil/") && !mayImport(folder, specifier)) return `is not in the row of ${folder}`;
  return declared.includes(packageOf(specifier)) ? undefined : `is not a dependency in ${folder}/package.json`;
}

function mayImport(folder, specifier) {
  const row = LAYERS[folder];
  return row === ANY || row.some((entry) => `${specifier}/`.startsWith(`@scil/${entry}/`));
}

/** A URL in the lock file would tie every clone to the registry of whoever wrote it. */
function checkLockFile() {
  return read("pnpm-lock.yaml")
    .split("\n")
    .flatMap((line, index) => (/https?:\/\/|tarball:/.test(line) ? [`pnpm-lock.yaml:${index + 1}: holds a URL`] : []));
}

function packageOf(specifier) {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** Blanks a string's text, and keeps the code in a template's placeholders. */
function blankLiteral(literal) {
  if (literal[0] !== "`") return blank(literal);
  return literal.replace(/(\$\{[^}]*\})|[^\n]/g, (_, placeholder) => placeholder ?? " ");
}

function blank(text) {
  return text.replace(/[^\n]/g, " ");
}

function read(file) {
  return readFileSync(join(root, file), "utf8");
}

function filesUnder(folder) {
  const path = join(root, folder);
  return existsSync(path) ? readdirSync(path, { recursive: true }).map((name) => name.replaceAll(sep, "/")) : [];
}
