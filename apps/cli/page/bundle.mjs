// Makes the report's page into one module of strings, which src/report/page-assets.d.ts declares.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { licenceComment } from "../licences.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// A browser hashes the text with its line ends made into LF, and the page's policy names that hash.
const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");

const { output } = await build({ input: here("main.ts"), write: false, output: { format: "iife", minify: true } });
const [{ code, moduleIds }] = output;
const assets = {
  MARKUP: read(here("page.html")),
  SCRIPT: `${licenceComment(moduleIds)}\n${code}`,
  STYLE: read(here("page.css")),
};
const lines = Object.entries(assets).map(([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`);
writeFileSync(here("../dist/report/page-assets.js"), lines.join(""));
