// Rewrites compiled modules so that every imported or exported name is read from a constant of the module's own.
// To V8 such a name is a variable that may change, so each use of `TaskWord.HEADER` or `getBe32` loads and checks it.
// A constant is folded into the optimised code, which takes a fifth off the layers' cost. Lines keep their numbers.
// The modules may not import each other in a cycle, which Biome checks.
// Usage: node scripts/pin-imports.mjs FOLDER
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import MagicString from "magic-string";
import { parseAst } from "rolldown/parseAst";

/** Ends each name that this script makes. */
const MARK = "$";

const folder = process.argv[2];
for (const name of readdirSync(folder, { recursive: true })) {
  if (name.endsWith(".js")) pin(join(folder, name));
}

function pin(path) {
  const source = readFileSync(path, "utf8");
  const text = new MagicString(source);
  for (const statement of parseAst(source).body) {
    if (statement.type === "ImportDeclaration") pinImport(text, statement);
    else if (statement.type === "ExportNamedDeclaration" && statement.declaration) pinExport(text, statement, path);
  }
  if (text.hasChanged()) writeFileSync(path, text.toString());
}

/** `import { a } from "x";` becomes `import { a as a$ } from "x"; const a = a$;`. */
function pinImport(text, { specifiers, end }) {
  for (const { type, imported, local, start } of specifiers) {
    if (type !== "ImportSpecifier" || local.name.endsWith(MARK)) continue;
    text.overwrite(start, local.end, `${imported.name} as ${local.name}${MARK}`);
    text.appendLeft(end, ` const ${local.name} = ${local.name}${MARK};`);
  }
}

/** `export function a() {}` becomes `function a() {}`, and a line at the end exports a copy. */
function pinExport(text, { declaration, start }, path) {
  const names = (declaration.declarations ?? [declaration]).map(({ id }) => id.name);
  if (!names.every(Boolean) || (declaration.kind ?? "const") !== "const") {
    console.error(`${path}: only functions, classes and plain constants may be exported`);
    process.exit(1);
  }
  text.remove(start, declaration.start);
  for (const name of names) text.append(`\nconst ${name}${MARK} = ${name}; export { ${name}${MARK} as ${name} };`);
}
