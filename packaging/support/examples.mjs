import { tokensIn } from "../../scripts/markdown.mjs";

const PROMISED_LINE = /console\.log\(.*?\); \/\/ (.+)$/gm;

/** The code of each `js` block in a Markdown file. */
export function examplesIn(path) {
  return tokensIn(path, "code")
    .filter(({ lang }) => lang === "js")
    .map(({ text }) => text);
}

/** Runs an example as a module. It must succeed, and print each line that a `console.log(…); // line` promises. */
export async function runExample(project, code) {
  project.write("example.mjs", code);
  const output = await project.succeed("node", "example.mjs");
  const lines = output.split("\n");
  for (const [, promised] of code.matchAll(PROMISED_LINE)) {
    if (!lines.includes(promised)) throw new Error(`the example did not print "${promised}", but:\n${output}`);
  }
}
