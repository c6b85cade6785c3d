// Holds every relative link in the Markdown to a file in git, and every anchor to a heading.
// Usage: node scripts/check-links.mjs [ROOT]
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { unescape as decodePercents } from "node:querystring";
import Slugger from "github-slugger";
import { tokensIn } from "./markdown.mjs";
import { ROOT } from "./workspace.mjs";

const HAS_SCHEME = /^[a-z][a-z\d+.-]*:/i;

const root = process.argv[2] ?? ROOT;
const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: root })
  .toString()
  .split("\0")
  .filter((file) => file !== "" && existsSync(join(root, file)));
const links = files
  .filter((file) => file.endsWith(".md"))
  .flatMap((page) => tokensIn(join(root, page), "link", "image").map(({ href }) => ({ page, href })))
  .filter(({ href }) => !HAS_SCHEME.test(href));
const faults = links.flatMap(({ page, href }) => {
  const fault = faultOf(page, href);
  return fault ? [`${page}: ${href}: ${fault}`] : [];
});
for (const fault of faults) console.error(fault);
if (faults.length === 0) console.log(`${links.length} relative links resolve.`);
process.exitCode = faults.length === 0 ? 0 : 1;

function faultOf(page, href) {
  const [path, anchor] = href.split("#").map((part) => decodePercents(part));
  const target = path === "" ? page : posix.join(posix.dirname(page), path).replace(/\/$/, "");
  if (target !== "." && !files.some((file) => `${file}/`.startsWith(`${target}/`))) return "no such file";
  const shown = [target, posix.join(target, "README.md")].find((file) => file.endsWith(".md") && files.includes(file));
  return anchor && shown && !anchorsIn(shown).includes(anchor) ? "no such heading" : undefined;
}

function anchorsIn(page) {
  const slugger = new Slugger();
  return tokensIn(join(root, page), "heading").map((heading) => slugger.slug(plainText(heading)));
}

function plainText({ tokens, text = "" }) {
  return tokens ? tokens.map(plainText).join("") : text;
}
