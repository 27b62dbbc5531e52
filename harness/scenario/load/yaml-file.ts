import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseAllDocuments,
  type Document,
  type ParsedNode,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { displayPath } from '../../base/display-path';
import { suggest } from '../../base/text';
import { readTextFile } from '../../base/text-file';
import { LIMITS } from '../limits';
import { checkSize } from './starting-state';
import { children, entries, errorAt, type Position, type SourceFile, type Tree } from './tree';

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line up the items of one list or mapping, and close every [ and { above.',
  MISSING_CHAR: 'Look for a quote, comma or bracket that is missing on this line or above.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote any text that contains ": ".',
  TAG_RESOLVE_FAILED: 'Quote text that starts with "!".',
  RESOURCE_EXHAUSTION: `Values may be nested ${LIMITS.nesting} deep.`,
};

const FOREIGN_LINES = [
  [/^```/, 'a Markdown code fence', 'Remove the ``` lines around the scenario.'],
  [/^\s*\/[/*]/, 'a comment of another language', 'Remove it. In YAML, a comment starts with #.'],
] as const;

function readScalar({ source, type, tag }: Scalar.Parsed): null | boolean | string {
  if (type !== 'PLAIN' || tag === 'tag:yaml.org,2002:str') return source;
  if (/^(|~|null|Null|NULL)$/.test(source)) return null;
  // `True` stays text, which both a bool and a String can be read from.
  return source === 'true' || (source !== 'false' && source);
}

/** Turns one YAML document into a tree. Aliases share their anchor's value, but count in full. */
class TreeReader {
  readonly #anchors = new Map<string, { value: Tree['value']; size: number; height: number }>();
  #size = 0;
  #deepest = 0;

  constructor(private readonly positionAt: (offset: number) => Position) {}

  read(node: ParsedNode | null, at: Position, depth: number): Tree {
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = depth;
    this.#grow(at, 1, depth);
    const value = node && this.#valueOf(node, at, depth);
    if (node?.anchor) {
      const [size, height] = [this.#size - sizeBefore, this.#deepest - depth];
      this.#anchors.set(node.anchor, { value, size, height });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return { ...at, value };
  }

  #grow(at: Position, size: number, depth: number): void {
    this.#size += size;
    this.#deepest = Math.max(this.#deepest, depth);
    if (depth > LIMITS.nesting) {
      throw errorAt(at, 'The values are nested too deeply', `The limit is ${LIMITS.nesting}.`);
    }
    if (this.#size > LIMITS.values) {
      const hint = `The limit is ${LIMITS.values} values, with every alias expanded.`;
      throw errorAt(at, 'The document expands to too many values', hint);
    }
  }

  #valueOf(node: ParsedNode, at: Position, depth: number): Tree['value'] {
    if (isScalar(node)) return readScalar(node);
    if (isMap(node)) return this.#mapping(node, depth);
    if (isSeq(node)) {
      return node.items.map((item) => this.read(item, this.positionAt(item.range[0]), depth + 1));
    }
    const anchor = this.#anchors.get(node.source);
    if (!anchor) {
      const hint = `An anchor must be complete above its alias. ${suggest(node.source, this.#anchors.keys())}`;
      throw errorAt(at, `Unknown anchor "${node.source}"`, hint);
    }
    this.#grow(at, anchor.size, depth + anchor.height);
    return anchor.value;
  }

  #mapping(node: YAMLMap.Parsed, depth: number): Map<string, Tree> {
    const own = new Map<string, Tree>();
    const merged: Tree[] = [];
    for (const pair of node.items) {
      const at = this.positionAt(pair.key.range[0]);
      const key = this.#key(pair.key, at, depth);
      const item = this.read(pair.value, at, depth + 1);
      const first = own.get(key);
      if (first) {
        const hint = `It is also on line ${first.line}. If a new step starts here, put "- " before it.`;
        throw errorAt(at, `The key "${key}" appears twice`, hint);
      }
      if (key !== '<<') own.set(key, item);
      else merged.push(...(Array.isArray(item.value) ? children(item) : [item]));
    }
    for (const source of merged) {
      if (!(source.value instanceof Map)) {
        throw errorAt(source, 'Only a mapping can be merged', 'Write "<<: *anchor".');
      }
      for (const [key, item] of entries(source)) if (!own.has(key)) own.set(key, item);
    }
    return own;
  }

  #key(node: ParsedNode, at: Position, depth: number): string {
    const { value } = this.read(node, at, depth);
    const key = isScalar(node) ? node.source : isAlias(node) && value;
    if (typeof key !== 'string') {
      const hint = 'Write a map with such keys as a list of [key, value] pairs.';
      throw errorAt(at, 'A key must be a single value', hint);
    }
    if (key === '__proto__') throw errorAt(at, `The key "${key}" is reserved`, 'Choose another.');
    return key;
  }
}

function checkSyntax(document: Document, positionAt: (offset: number) => Position): void {
  const [fault] = [
    ...document.errors,
    ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED'),
  ];
  if (!fault) return;
  const at = positionAt(fault.pos[0]);
  const format = /\.json$/i.test(at.file.path) ? 'JSON' : 'YAML';
  // The parser takes such a line for text, and stumbles only after it.
  for (const [pattern, what, hint] of FOREIGN_LINES) {
    const line = at.file.lines.slice(0, at.line).findIndex((text) => pattern.test(text)) + 1;
    if (line > 0) throw errorAt({ ...at, line }, `Broken ${format}: ${what}`, hint);
  }
  const hint = SYNTAX_HINTS[fault.code] ?? 'Check the indentation, quotes and brackets near here.';
  const tooDeep = fault.code === 'RESOURCE_EXHAUSTION';
  const message = tooDeep ? 'The values are nested too deeply' : fault.message;
  throw errorAt(at, `Broken ${format}: ${message}`, hint);
}

/** The documents of a YAML or JSON file, without the empty ones. */
export function readDocuments(path: string): Tree[] {
  const text = readTextFile(path, LIMITS.fileBytesWithState);
  checkSize(text, path);
  const file: SourceFile = { path, name: displayPath(path), lines: text.split('\n') };
  const lineCounter = new LineCounter();
  // A fault at the very end belongs to the last line that has anything on it.
  const end = Math.max(0, text.trimEnd().length - 1);
  const positionAt = (offset: number): Position => ({
    file,
    line: lineCounter.linePos(Math.min(offset, end)).line,
  });
  // The library's own check for duplicate keys takes quadratic time.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false };
  return parseAllDocuments(text, options)
    .map((document) => {
      checkSyntax(document, positionAt);
      const at = positionAt(document.contents?.range[0] ?? 0);
      return new TreeReader(positionAt).read(document.contents, at, 0);
    })
    .filter((tree) => tree.value !== null);
}
