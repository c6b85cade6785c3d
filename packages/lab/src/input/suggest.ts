import { distance } from "fastest-levenshtein";
import { quote } from "./input-error.js";

const MAX_EDITS = 2;
const MAX_LISTED = 20;

/** The candidate that the word is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  let best: string | undefined;
  let fewestEdits = Math.min(MAX_EDITS + 1, word.length);
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** `unknown key "szie"; did you mean "size"?`, or the valid choices if none is close. */
export function describeUnknown(noun: string, word: string, candidates: readonly string[], list?: "always"): string {
  const unknown = `unknown ${noun} ${quote(word)}`;
  const guess = nearest(word, candidates);
  const hint = guess === undefined ? "" : `did you mean ${quote(guess)}?`;
  if (list) return `${unknown}; ${hint ? `${hint} The` : "the"} ${noun}s are ${candidates.join(", ")}`;
  if (hint) return `${unknown}; ${hint}`;
  if (candidates.length === 0) return unknown;
  const more = candidates.length > MAX_LISTED ? ", …" : "";
  return `${unknown}; the ${noun}s are ${candidates.slice(0, MAX_LISTED).join(", ")}${more}`;
}
