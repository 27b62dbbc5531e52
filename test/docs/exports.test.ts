// Everything public, in TypeScript and in Rust, is named in the reference.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { packageFile } from '../../harness/base/package-files';

const read = (file: string): string => readFileSync(packageFile(file), 'utf8');

/** The names that a text has in backticks. */
const namesIn = (text: string): string[] =>
  [...text.matchAll(/`([^`\n]+)`/g)].flatMap(([, code]) => code!.split(/\W+/));

/** The values and types that a module exports. Its path has no extension. */
function exportsOf(module: string): string[] {
  const file = [`${module}.ts`, `${module}/index.ts`].find((at) => existsSync(packageFile(at)))!;
  const { statements } = ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest);
  return statements.flatMap((statement): string[] => {
    if (ts.isExportDeclaration(statement)) {
      const { exportClause: clause, moduleSpecifier: from } = statement;
      if (!clause) return exportsOf(join(dirname(file), (from as ts.StringLiteral).text));
      return (ts.isNamedExports(clause) ? clause.elements : [clause]).map(({ name }) => name.text);
    }
    const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : [];
    if (!modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)) return [];
    const declarations = ts.isVariableStatement(statement)
      ? statement.declarationList.declarations
      : [statement as ts.DeclarationStatement];
    return declarations.map(({ name }) => (name as ts.Identifier).text);
  });
}

const entryPoints = Object.entries<{ types?: string }>(JSON.parse(read('package.json')).exports)
  .filter(([, { types }]) => types)
  .map(([path, { types }]) => [
    join('aa-devnet', path),
    types!.replace('./dist', 'harness').replace('.d.ts', ''),
  ]);

test.each(entryPoints)('every export of %s is in its section', (entryPoint, module) => {
  const page = read('docs/reference/exports.md');
  const documented = namesIn(page.split(`\n## ${entryPoint}\n`)[1]!.split('\n## ')[0]!);
  const names = exportsOf(module!);
  expect(names.length).toBeGreaterThan(3);
  expect(names.filter((name) => !documented.includes(name))).toEqual([]);
});

test('every public item of aa_kit is on its page', () => {
  const folder = 'contracts/libs/kit/src';
  const source = readdirSync(packageFile(folder))
    .map((file) => read(join(folder, file)))
    .join('\n')
    .replace(/^mod \w+ \{[^]*?^\}/gm, '');
  const item = /\bpub (?:const fn |fn |struct |enum |trait |type |const |static )?(\w+)[<(: ]/g;
  const names = [...source.matchAll(item)]
    .map(([, name]) => name!)
    .filter((name) => !['mod', 'use'].includes(name));
  const documented = namesIn(read('docs/reference/kit.md'));
  expect(names).toEqual(expect.arrayContaining(['only_entry_point', 'Key', 'MAX_OUTPUT_SIZE']));
  expect(names.filter((name) => !documented.includes(name))).toEqual([]);
});
