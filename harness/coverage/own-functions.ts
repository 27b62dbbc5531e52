import { fromText, toText } from '../base/bytes';
import type { SourceFunction } from './build';
import type { MappedFunction } from './llvm-map';
import { comparePositions, parseSpan, type Position } from './span';

/** A function that is declared first on its line. A macro's may have a `$name`. */
const SIGNATURE =
  /^(\s*(?:#\[.*?\]\s*)*)(?:(?:pub(?:\(.*?\))?|const|async|unsafe|extern(?: "\w+")?)\s+)*fn\s+(?:r#)?(\$?\w+)/;
const PREAMBLE = /^\s*(\/\/|\/\*|#\[)/;
const STORAGE_STRUCT = /#\[ink\(storage\)\][^{]*?\bstruct\s+(\w+)/;
const CLOSURE_SYMBOL = /^_RI?NC/;

interface Declaration extends Position {
  name: string;
  /** Where its name ends. */
  endColumn: number;
}

/** Columns count bytes. */
function declarationsIn(lines: string[]): Declaration[] {
  return lines.flatMap((text, index) => {
    const [whole = '', indent = '', name] = SIGNATURE.exec(text) ?? [];
    const [column, endColumn] = [fromText(indent).length + 1, fromText(whole).length + 1];
    return name === undefined ? [] : [{ name, line: index + 1, column, endColumn }];
  });
}

/** The types for which ink! generates a method of each message's name, with the message's span. */
function generatedPattern(text: string): RegExp {
  const storage = STORAGE_STRUCT.exec(text)?.[1];
  const types = ['CallBuilder', 'TraitDefinitionRegistry', '__ink_'];
  return new RegExp([...types, ...(storage ? [`\\d${storage}Ref`] : [])].join('|'));
}

/** A symbol spells each name after its length. */
function isNamed(symbol: string, { name }: { name: string }): boolean {
  if (name.startsWith('$') || symbol === name) return true;
  return new RegExp(`${name.length}_?${name}`).test(symbol);
}

/**
 * Picks, from the functions that the compiler mapped onto a file, those that are written in it.
 * Macros add many others, which are mapped onto attributes, fields and signatures.
 */
export function ownFunctions(text: string, mapped: readonly MappedFunction[]): SourceFunction[] {
  const lines = text.split('\n');
  const declarations = declarationsIn(lines);
  const generated = generatedPattern(text);
  const textAt = ({ line, column }: Position): string =>
    toText(fromText(lines[line - 1] ?? '').subarray(column - 1));

  /** The function's regions, of which the first starts at its signature and counts its calls. */
  function locate({ symbol, entry, regions }: MappedFunction): Own | undefined {
    const [first, ...others] = regions;
    if (!first || (others.length === 0 && generated.test(symbol))) return undefined;
    const { start, end } = parseSpan(first[0]);
    const from = ({ line, column }: Position, to: string): string => `${line}:${column}-${to}`;

    const ahead = declarations.find((each) => comparePositions(each, start) >= 0);
    const leads = PREAMBLE.test(textAt(start)) || ahead?.line === start.line;
    if (ahead && leads && comparePositions(ahead, end) < 0 && isNamed(symbol, ahead)) {
      return {
        ...ahead,
        regions: [[from(ahead, `${end.line}:${end.column}`), first[1]], ...others],
      };
    }
    // A message has no region for its signature if its first statement starts with, say, a loop.
    const behind = declarations.findLast((each) => comparePositions(each, start) < 0);
    if (!behind || others.length === 0 || !isNamed(symbol, behind)) return undefined;
    const signature = from(behind, `${behind.line}:${behind.endColumn}`);
    return { ...behind, regions: [[signature, entry], ...regions] };
  }
  type Own = Declaration & Pick<SourceFunction, 'regions'>;

  const named = mapped.flatMap((each) => {
    const own = CLOSURE_SYMBOL.test(each.symbol) ? undefined : locate(each);
    return own ? [{ ...own, branches: each.branches }] : [];
  });
  const closures = mapped.flatMap(({ symbol, regions, branches }) => {
    const [first] = regions;
    if (!first || !CLOSURE_SYMBOL.test(symbol)) return [];
    const { start } = parseSpan(first[0]);
    const outer = named.findLast(
      (each) =>
        comparePositions(each, start) < 0 &&
        each.regions.some(([span]) => comparePositions(start, parseSpan(span).end) < 0) &&
        isNamed(symbol, each),
    );
    return outer ? [{ name: `${outer.name}::{closure}`, regions, branches }] : [];
  });
  return [
    ...named.map(({ name, regions, branches }) => ({ name, regions, branches })),
    ...closures,
  ];
}
