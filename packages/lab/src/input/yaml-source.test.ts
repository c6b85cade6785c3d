import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "./input-error.js";
import { LIMITS } from "./limits.js";
import { yamlSource } from "./yaml-source.js";

const read = (text) => yamlSource("t.yaml", Buffer.from(text));
const TEXT = "a:\n  - é\n  - b: 2\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE with no mark", utf16(TEXT)],
  ["UTF-16BE with no mark", utf16(TEXT).swap16()],
])("%s gives the values and places of clean text", (_, bytes) => {
  const { value, place } = yamlSource("t.yaml", bytes);
  expect(value).toEqual({ a: ["é", { b: 2 }] });
  expect([place(["a", 1, "b"], "key"), place(["a", 1, "b"])]).toEqual(["t.yaml:3:5", "t.yaml:3:8"]);
});

test("JSON indented with tabs is read", () => {
  expect(read(JSON.stringify({ a: [{ b: 1 }] }, undefined, "\t")).value).toEqual({ a: [{ b: 1 }] });
});

test("a no-break space may be in a comment, in quotes and inside a value", () => {
  expect(read('# a:\u00a0b\n- "c:\u00a0d"\n- 4\u00a0TB').value).toEqual(["c:\u00a0d", "4\u00a0TB"]);
});

test("anchors and merge keys work", () => {
  expect(read("- &d { a: 1, b: 2 }\n- { <<: *d, b: 3 }").value[1]).toEqual({ a: 1, b: 3 });
});

test("nesting up to the limit is read", () => {
  const text = `${"[".repeat(LIMITS.nesting)}1${"]".repeat(LIMITS.nesting)}`;
  expect(read(text).value).toEqual(JSON.parse(text));
});

const bomb = Array.from({ length: 30 }, (_, n) => `- &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join("\n");

test.each([
  ["an empty file", "# nothing\n", "t.yaml:1:1: the file is empty"],
  ["a tab as indentation", "a:\n\tb: 1", "t.yaml:2:1: tabs are not allowed"],
  ["no space after a colon", "- a:1\n  b: 2", "t.yaml:1:3: a key needs a colon and a space"],
  ["no space after a colon, in braces", "{ a: 1, b:2 }", "t.yaml:1:9: a key needs a colon and a space"],
  ["a key indented too far", "a: 1\n  b: 2", "t.yaml:1:4: this value runs into another key"],
  ["a bare {name}", "image: {name}.img", "a path that has {name} in it must be in quotes"],
  ["a bare {name}, in braces", "{ image: d/{name}.img }", "a path that has {name} in it must be in quotes"],
  ["a repeated key", "a: 1\na: 2", 't.yaml:2:1: the key "a" is given twice'],
  ["a second document", "a: 1\n---\nb: 2", "t.yaml:2:1: a file holds one document"],
  ["an alias inside its own anchor", "&a [*a]", 't.yaml:1:5: no anchor "a"'],
  ["aliases that multiply", `- &a0 x\n${bomb}`, "more values than the limit"],
  ["too many aliases", `[&a x${", *a".repeat(LIMITS.aliases + 1)}]`, "more aliases than the limit"],
  ["deep brackets", "[".repeat(500_000), "nested deeper"],
  ["deep dashes", "- ".repeat(200_000), "nested deeper"],
  ["a huge file", "#".repeat(LIMITS.fileBytes + 1), "t.yaml: the file is larger"],
  ["a legacy code page", Buffer.from("a: 1\r\n# café\r\n", "latin1"), "t.yaml:2:6: this character is not UTF-8; save"],
  ["a no-break space after a key", "a: 1\nb:\u00a02", "t.yaml:2:3: YAML does not take a no-break space"],
  ["a no-break space as indentation", "a:\n\u00a0 b: 2", "t.yaml:2:1: YAML does not take a no-break space"],
  ["a disk image", new Uint8Array(512), "t.yaml: the file is not UTF-8 or UTF-16 text"],
])("%s is refused", (_, text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("any jumble of YAML's punctuation is read, or refused in one line", () => {
  const pieces = fc.constantFrom(
    ..."[]{}:,-?#|>'\"\n\t a1",
    ": ",
    "- ",
    "&a ",
    "*a ",
    "<<: ",
    "!!set ",
    "!!omap ",
    "---\n",
  );
  const property = fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => {
    try {
      read(parts.join(""));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^t\.yaml:\d+:\d+: .+$/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
