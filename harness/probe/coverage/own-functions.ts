import { fromText, toText } from '../../base/bytes';
import type { SourceFunction } from './build-file';
import type { MappedFunction } from './llvm-map';
import { comparePositions, parseSpan, type Position } from './span';

/** Documentation and attributes, then the start of a function. */
const SIGNATURE =
  /^((?:\s|\/\/.*|\/\*[^]*?\*\/|#\[(?:"(?:\\[^]|[^"\\])*"|[^\]"])*\])*?)(?:(?:pub(?:\([^)]*\))?|const|async|unsafe|extern(?: "\w+")?)\s+)*fn\s+(?:r#)?(\$?\w+)/;
const STORAGE_STRUCT = /#\[ink\(storage\)\][^{]*?\bstruct\s+(\w+)/;
const CLOSURE_SYMBOL = /^_RI?NC/;

/** The types for which ink! repeats each message's name, and claims its place in the source. */
function generatedPattern(text: string): RegExp {
  const storage = STORAGE_STRUCT.exec(text)?.[1];
  const types = ['CallBuilder', 'CallForwarder', 'TraitDefinitionRegistry'];
  return new RegExp([...types, ...(storage ? [`\\d${storage}Ref`] : [])].join('|'));
}

/**
 * Picks, from the functions that the compiler mapped onto a file, those that are written in it.
 * Macros add many others, which are mapped onto attributes, fields and signatures.
 */
export function ownFunctions(text: string, mapped: readonly MappedFunction[]): SourceFunction[] {
  const lines = text.split('\n');
  const generated = generatedPattern(text);
  // Columns count bytes.
  const textFrom = ({ line, column }: Position): string =>
    [toText(fromText(lines[line - 1] ?? '').subarray(column - 1)), ...lines.slice(line)].join('\n');

  const named = mapped.flatMap(({ symbol, regions: [first, ...others], branches }) => {
    if (!first || CLOSURE_SYMBOL.test(symbol)) return [];
    if (others.length === 0 && generated.test(symbol)) return [];
    const { start, end } = parseSpan(first[0]);
    const [, preamble = '', name] = SIGNATURE.exec(textFrom(start)) ?? [];
    if (name === undefined || !(name.startsWith('$') || symbol.includes(name))) return [];

    const skipped = preamble.split('\n');
    const line = start.line + skipped.length - 1;
    const column = (skipped.length > 1 ? 1 : start.column) + fromText(skipped.at(-1) ?? '').length;
    const regions: SourceFunction['regions'] = [
      [`${line}:${column}-${end.line}:${end.column}`, first[1]],
      ...others,
    ];
    const last =
      regions
        .map(([span]) => parseSpan(span).end)
        .sort(comparePositions)
        .at(-1) ?? end;
    return [{ name, regions, branches, start: { line, column }, end: last }];
  });

  const closures = mapped.flatMap(({ symbol, regions, branches }) => {
    const [first] = regions;
    if (!first || !CLOSURE_SYMBOL.test(symbol)) return [];
    const { start } = parseSpan(first[0]);
    const outer = named.findLast(
      (each) =>
        comparePositions(each.start, start) < 0 &&
        comparePositions(start, each.end) < 0 &&
        (each.name.startsWith('$') || symbol.includes(each.name)),
    );
    return outer ? [{ name: `${outer.name}::{closure}`, regions, branches }] : [];
  });
  return [
    ...named.map(({ name, regions, branches }) => ({ name, regions, branches })),
    ...closures,
  ];
}
