import { readFileSync } from "node:fs";
import { marked } from "marked";

/** The tokens of the given types in a Markdown file, at any depth. */
export function tokensIn(path, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(readFileSync(path, "utf8")), (token) => {
    if (types.includes(token.type)) found.push(token);
  });
  return found;
}
