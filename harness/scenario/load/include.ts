import { existsSync, realpathSync } from 'node:fs';
import type { Warning } from '../../base/warning';
import { SECTIONS } from '../../devnet/declare/declarations';
import { LIMITS } from '../limits';
import { warningAt } from '../warnings';
import { checkTopLevel } from './schema';
import { checkStraySteps } from './stray-steps';
import { child, children, entries, errorAt, resolveFrom, type Tree } from './tree';
import { readDocuments } from './yaml-file';

function mergeSection(name: string, earlier: Tree, later: Tree): Tree {
  if (name === 'steps') return { ...later, value: [...children(earlier), ...children(later)] };
  if (name === 'state') {
    const hint = `It is also given at ${earlier.file.name}:${earlier.line}. Keep one.`;
    throw errorAt(later, 'A scenario starts from one "state"', hint);
  }
  for (const [key, item] of name === 'bundler' ? [] : entries(later)) {
    const first = child(earlier, key);
    if (first) {
      const hint = `It is also declared at ${first.file.name}:${first.line}. Rename one of them.`;
      throw errorAt(item, `"${key}" is declared twice`, hint);
    }
  }
  return { ...later, value: new Map([...entries(earlier), ...entries(later)]) };
}

const SHARED: readonly string[] = [...Object.keys(SECTIONS), 'state', 'chains', 'bundler', 'steps'];

/**
 * Puts the declarations, bundler settings and steps of included files before a document's own.
 * A file that is reached twice counts once. Every file that is named is added to `files`.
 */
export function withIncludes(
  document: Tree,
  files: Set<string>,
): { whole: Tree; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const shared = new Map<string, Tree>();
  const seen = new Set<string>();

  const include = (item: Tree, chain: readonly Tree[]): void => {
    const path = resolveFrom(item, String(item.value));
    files.add(path);
    if (!existsSync(path)) {
      throw errorAt(item, `There is no file ${String(item.value)}`, `Looked for ${path}.`);
    }
    const real = realpathSync(path);
    if (chain.some(({ file }) => realpathSync(file.path) === real)) {
      const cycle = [...chain.map(({ file }) => file.name), String(item.value)].join(' → ');
      throw errorAt(item, 'The includes form a cycle', `Break the chain ${cycle}.`);
    }
    if (chain.length > LIMITS.includeDepth) {
      throw errorAt(
        item,
        'The includes are nested too deeply',
        `The limit is ${LIMITS.includeDepth}.`,
      );
    }
    if (seen.has(real)) return;
    seen.add(real);
    const documents = readDocuments(path);
    if (documents.length === 0) {
      const message = `${String(item.value)} is empty. Fill it in, or remove it here.`;
      warnings.push(warningAt(item, 'ran-nothing', message));
    }
    for (const included of documents) {
      const cases = child(included, 'cases');
      if (cases)
        throw errorAt(cases, 'An included file cannot have cases', 'Move them to the scenario.');
      visit(included, chain);
    }
  };

  const visit = (part: Tree, chain: readonly Tree[]): void => {
    checkTopLevel(part);
    warnings.push(...checkStraySteps(part));
    const named = child(part, 'include');
    const items = Array.isArray(named?.value) ? named.value : named ? [named] : [];
    for (const item of items) include(item, [...chain, part]);
    for (const [name, section] of entries(part)) {
      if (!SHARED.includes(name) || section.value === null) continue;
      const earlier = shared.get(name);
      shared.set(name, earlier ? mergeSection(name, earlier, section) : section);
    }
  };

  visit(document, []);
  return { whole: { ...document, value: new Map([...entries(document), ...shared]) }, warnings };
}
