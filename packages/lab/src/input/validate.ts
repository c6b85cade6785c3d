import * as z from "zod";
import { InputError, quote } from "./input-error.js";
import type { KeyPath, Source } from "./source.js";
import { describeUnknown, nearest } from "./suggest.js";

/** Holds a mapping's schema to the keys of the type that users are given for it. */
export type ShapeOf<Keys> = { readonly [Key in keyof Keys]-?: z.ZodType };

/** What the top level of every file may say. */
export const FILE_KEYS = {
  version: z.literal(1, "1").optional(),
  $schema: z.string("the path of a JSON Schema").optional(),
};

/** A mapping that refuses unknown keys, and suggests the one that was meant. */
export function mapping<Shape extends z.ZodRawShape>(
  shape: Shape,
  listKeys?: "always",
): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? describeUnknown("key", issue.keys[0] ?? "", keys, listKeys)
        : `a mapping with keys such as ${keys.slice(0, 2).join(" and ")}`,
  });
}

/** One of some lower-case words, in any letter case. One that is unknown gets a suggestion. */
export function keyword<Word extends string>(noun: string, words: readonly Word[]): z.ZodType<Word, Word> {
  const fold = (value: unknown, context: z.RefinementCtx): unknown => {
    if (typeof value !== "string") return value;
    const word = words.find((known) => known === value.trim().toLowerCase());
    if (!word) context.addIssue({ code: "custom", message: describeUnknown(noun, value, words, "always") });
    return word ?? value;
  };
  return z.preprocess<unknown, z.ZodType<Word>, Word>(fold, z.enum(words, `one of ${words.join(", ")}`));
}

/** Prepares a mapping for a union that `key` tells apart: its word may be in any case, and one that is unknown gets a suggestion. */
export function foldTag(
  key: string,
  noun: string,
  words: readonly string[],
): (entry: unknown, context: z.RefinementCtx) => unknown {
  return (entry, context) => {
    if (typeof entry === "string") {
      const example = `{ ${key}: ${nearest(entry, words) ?? words[0]} }`;
      context.addIssue({ code: "custom", message: `this must be a mapping such as ${example}, not ${quote(entry)}` });
    }
    const written = valueAt(entry, [key]);
    if (typeof entry !== "object" || typeof written !== "string") return entry;
    const word = written.toLowerCase();
    if (!words.includes(word)) {
      context.addIssue({ code: "custom", path: [key], message: describeUnknown(noun, written, words, "always") });
    }
    return { ...entry, [key]: word };
  };
}

/** A whole number in a closed range. */
export function wholeNumber(least: number, most: number): z.ZodInt {
  return z.int(`a whole number from ${least} to ${most}`).min(least).max(most);
}

/**
 * Checks input against a schema, and throws an InputError for its first fault. A schema's message names what it
 * expects ("a whole number"), except that a custom issue's message is the whole reason.
 */
export function validate<Output>(schema: z.ZodType<Output>, source: Source): Output {
  const result = schema.safeParse(source.value);
  if (result.success) return result.data;
  const { issues } = result.error;
  // A file of another version may have other keys. A misspelt key also makes the right one missing.
  const issue =
    issues.find(({ path }) => path[0] === "version") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  throw issue ? explain(issue, source) : result.error;
}

function explain(issue: z.core.$ZodIssue, source: Source): InputError {
  const { path, message } = issue;
  if (issue.code === "unrecognized_keys") {
    return new InputError(source.place([...path, ...issue.keys.slice(0, 1)], "key"), message);
  }
  if (issue.code === "custom") return new InputError(source.place(path), message);
  const value = valueAt(source.value, path);
  const key = path.at(-1);
  if (value === undefined && typeof key === "string") return explainMissing(key, issue, source);
  const unnamed = key === undefined && !source.isEntry ? "the top level" : "each entry";
  const subject = typeof key === "string" ? key : unnamed;
  const needsQuotes = issue.code === "invalid_type" && issue.expected === "string" && typeof value === "number";
  const reason = needsQuotes ? "must be text: put it in quotes" : `must be ${message}, not ${quote(value)}`;
  return new InputError(source.place(path), `${subject} ${reason}`);
}

/** A union that lacks its tag never looks at the other keys, so the search for a misspelling is made here. */
function explainMissing(key: string, { path, message }: z.core.$ZodIssue, source: Source): InputError {
  const parent = path.slice(0, -1);
  const others = Object.keys(valueAt(source.value, parent) ?? {}).filter((other) => other !== key);
  const misspelt = nearest(key, others);
  return misspelt === undefined
    ? new InputError(source.place(parent), `${key} is missing; it is ${message}`)
    : new InputError(source.place([...parent, misspelt], "key"), describeUnknown("key", misspelt, [key]));
}

function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined),
    root,
  );
}
