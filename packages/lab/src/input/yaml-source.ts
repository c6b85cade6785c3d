import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  type YAMLError,
} from "yaml";
import { InputError, quote } from "./input-error.js";
import { LIMITS } from "./limits.js";
import type { KeyPath, Source } from "./source.js";
import { decodeText } from "./text.js";

type Refuse = (offset: number, reason: string) => InputError;

const TOO_DEEP = `lists and mappings are nested deeper than the limit of ${LIMITS.nesting}`;
/** As text pasted from a web page has: where it indents, or follows a colon, comma or dash. */
const STRAY_SPACE = /(?<=^|[:,]|^-)\u00a0/;
/** As in `image: {name}.img`, where YAML sees a mapping. */
const BARE_PLACEHOLDER = /^[^"'#]*\{name\}/;
const MISSING_SPACE = "a key needs a colon and a space after it";
/** Beside the open collections, the parser's stack holds the document and a scalar. */
const PARSER_STACK_EXTRA = 2;

/** Reads a YAML or JSON file's bytes. Throws an InputError for bad syntax or a broken limit. */
export function yamlSource(file: string, bytes: Uint8Array): Source {
  const lines = new LineCounter();
  const placeAt = (offset: number): string => {
    const { line, col } = lines.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const refuse: Refuse = (offset, reason) => new InputError(placeAt(offset), reason);
  const document = parse(decodeText(file, bytes), lines, refuse);
  checkStructure(document, refuse);
  return {
    value: toValue(document, refuse),
    place: (path, part = "value") => placeAt(offsetOf(document, path, part)),
  };
}

/** Feeds the parser by hand, so that deep nesting is refused before anything recurses into it. */
function parse(text: string, lines: LineCounter, refuse: Refuse): Document {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    const stray = /^[#"']/.test(lexeme) ? -1 : lexeme.search(STRAY_SPACE);
    if (stray >= 0) throw refuse(offset + stray, "YAML does not take a no-break space as a space; type a plain one");
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > LIMITS.nesting + PARSER_STACK_EXTRA) throw refuse(offset, TOO_DEEP);
  }
  tokens.push(...parser.end());
  // The library's own search for repeated keys takes quadratic time.
  const [document, second] = new Composer({ merge: true, uniqueKeys: false, logLevel: "error" }).compose(tokens);
  const error = document?.errors[0];
  if (error) throw refuse(error.pos[0], explainSyntax(error, text));
  if (second) throw refuse(second.range[0], "a file holds one document, and a second starts here");
  if (!document?.contents) throw refuse(0, "the file is empty");
  return document;
}

/** The library names the rule of YAML that is broken. For the usual slips, this names the slip. */
function explainSyntax({ code, message, pos: [offset] }: YAMLError, text: string): string {
  const [line = ""] = text.slice(text.lastIndexOf("\n", offset - 1) + 1).split("\n", 1);
  if (BARE_PLACEHOLDER.test(line)) return "a path that has {name} in it must be in quotes";
  if (code === "MULTILINE_IMPLICIT_KEY") return MISSING_SPACE;
  if (code === "BLOCK_AS_IMPLICIT_KEY")
    return "this value runs into another key; indent the next line less, or put text that has a colon in quotes";
  return message.charAt(0).toLowerCase() + message.slice(1);
}

interface Extent {
  readonly values: number;
  readonly depth: number;
}

/** Measures the document as it would be with its aliases expanded, without expanding them. */
function checkStructure(document: Document, refuse: Refuse): void {
  const anchors = new Map<string, Extent>();
  let aliases = 0;
  const measure = (node: unknown): Extent => {
    if (!isNode(node)) return { values: 1, depth: 0 };
    if (isAlias(node)) {
      if (++aliases > LIMITS.aliases) throw refuse(startOf(node), `more aliases than the limit of ${LIMITS.aliases}`);
      const extent = anchors.get(node.source);
      if (!extent) throw refuse(startOf(node), `no anchor ${quote(node.source)} ends before this alias`);
      return extent;
    }
    if (node.anchor) anchors.delete(node.anchor);
    const parts = childrenOf(node, refuse).map(measure);
    const values = parts.reduce((sum, part) => sum + part.values, 1);
    const depth = parts.reduce((most, part) => Math.max(most, part.depth), 0) + (isCollection(node) ? 1 : 0);
    if (values > LIMITS.values) throw refuse(startOf(node), `more values than the limit of ${LIMITS.values}`);
    if (depth > LIMITS.nesting) throw refuse(startOf(node), TOO_DEEP);
    if (node.anchor) anchors.set(node.anchor, { values, depth });
    return { values, depth };
  };
  measure(document.contents);
}

function childrenOf(node: unknown, refuse: Refuse): unknown[] {
  if (isSeq(node)) return node.items;
  if (!isMap(node)) return [];
  const seen = new Set<string>();
  return node.items.flatMap(({ key, value }) => {
    if (!isScalar(key)) throw refuse(startOf(key ?? node), "a key must be plain text");
    const name = key.source ?? "";
    // In braces, YAML takes `size:4TB` as a key with no value.
    if (value === null && /^\w+:/.test(name)) throw refuse(startOf(key), MISSING_SPACE);
    if (seen.has(name)) throw refuse(startOf(key), `the key ${quote(name)} is given twice`);
    seen.add(name);
    return [key, value];
  });
}

function toValue(document: Document, refuse: Refuse): unknown {
  try {
    return document.toJS({ maxAliasCount: -1 });
  } catch (error) {
    throw refuse(0, error instanceof Error ? error.message : String(error));
  }
}

/** Stops at an alias: the place where a value is used says more than the place of its anchor. */
function offsetOf(document: Document, path: KeyPath, part: "key" | "value"): number {
  let node: unknown = document.contents;
  for (const [index, step] of path.entries()) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    if (pair && part === "key" && index === path.length - 1) return startOf(pair.key);
    const next = isSeq(node) && typeof step === "number" ? node.items[step] : (pair?.value ?? pair?.key);
    if (!isNode(next)) break;
    node = next;
  }
  return startOf(node);
}

function startOf(node: unknown): number {
  return (isNode(node) ? node.range?.[0] : undefined) ?? 0;
}
