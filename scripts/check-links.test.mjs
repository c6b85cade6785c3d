import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { runScript, treeOf } from "./testing.mjs";

function check(readme) {
  const root = treeOf({
    "README.md": `# Top\n\n${readme}`,
    "docs/a page.md": "# The `scil ctl` [command](../README.md)\n\n## Twice\n\n## Twice\n\n```sh\n# comment\n```\n",
    ".gitignore": "built.md",
    "built.md": "",
  });
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  return runScript("check-links.mjs", root);
}

test("links to files, folders and headings pass, and code and other sites are not looked at", () => {
  const links = [
    "#top",
    "docs/",
    "docs/a%20page.md#the-scil-ctl-command",
    "docs/a%20page.md#twice-1",
    "https://a.invalid",
  ];
  expect(check(`${links.map((link) => `[a](${link})`).join(" ")} \`[a](gone)\``)).toEqual({ status: 0, stderr: "" });
});

test.each([
  ["[a](gone.md)", "gone.md: no such file"],
  ["![a](gone.png)", "gone.png: no such file"],
  ["| a |\n|---|\n| [a](doc) |", "doc: no such file"],
  ["[a](built.md)", "built.md: no such file"],
  ["[a](#bottom)", "#bottom: no such heading"],
  ["[a](docs/a%20page.md#comment)", "docs/a%20page.md#comment: no such heading"],
])("%j fails", (markdown, fault) => {
  expect(check(markdown)).toEqual({ status: 1, stderr: `README.md: ${fault}\n` });
});
