import { suggest } from '../../base/text';
import { LIMITS } from '../limits';
import { EXTENSION_PREFIX } from './schema';
import { child, children, entries, errorAt, parts, type Tree } from './tree';
import { fillCase, VARIABLE_NAME } from './variables';

function rowsOf(cases: Tree): Map<string, Tree>[] {
  const hint = 'Write a list of mappings, such as "- { amount: 5 }".';
  if (!Array.isArray(cases.value) || cases.value.length === 0) {
    throw errorAt(cases, 'Expected a list of cases', hint);
  }
  if (cases.value.length > LIMITS.cases) {
    throw errorAt(cases, `There are ${cases.value.length} cases`, `The limit is ${LIMITS.cases}.`);
  }
  const columns = entries(cases.value[0]).map(([column]) => column);
  return cases.value.map((row) => {
    if (!(row.value instanceof Map)) throw errorAt(row, 'Expected a case', hint);
    for (const [column, cell] of row.value) {
      if (!VARIABLE_NAME.test(column)) {
        throw errorAt(cell, `"${column}" cannot name a column`, 'Use letters, digits and _.');
      }
      if (!columns.includes(column)) {
        throw errorAt(cell, `The first case has no column "${column}"`, suggest(column, columns));
      }
    }
    const missing = columns.find((column) => !child(row, column));
    if (missing)
      throw errorAt(row, `This case lacks "${missing}"`, 'Give every case every column.');
    return row.value;
  });
}

/** The columns of a document's cases, each with its cell of the first. */
export function columnsOf(document: Tree): Map<string, Tree> {
  return new Map(entries(children(child(document, 'cases'))[0]));
}

/** A document for each of its `cases`, or just the document. */
export function expandCases(document: Tree): Tree[] {
  const cases = child(document, 'cases');
  if (!cases) return [document];
  const rows = rowsOf(cases);
  // An anchor that no alias uses must not count as the use of a column.
  const played = entries(document).filter(
    ([key]) => key !== 'cases' && !key.startsWith(EXTENSION_PREFIX),
  );
  const template = { ...document, value: new Map(played) };
  const filled: Tree[] = [];
  const used = new Set<string>();
  let size = 0;
  for (const row of rows) {
    const one = fillCase(template, row, used);
    size += [...parts(one)].length;
    if (size > LIMITS.values) {
      throw errorAt(cases, 'The cases expand to too many values', `The limit is ${LIMITS.values}.`);
    }
    filled.push(one);
  }
  // A column that nothing reads may be an expectation that is never checked.
  for (const [column, cell] of rows[0] ?? []) {
    if (used.has(column)) continue;
    const nearest = suggest(column, used);
    const hint = `Write $${column} where it belongs, or remove it.`;
    const guess = nearest.startsWith('Did') ? ` ${nearest}` : '';
    throw errorAt(cell, `Nothing uses the column "${column}"`, hint + guess);
  }
  return filled;
}
