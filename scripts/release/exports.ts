import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

export interface Export {
  /** Whether it exists at run time, and not only as a type. */
  isValue: boolean;
  /** Of a function or a class: the arguments that must be given, and those that may. */
  parameters?: { required: number; all: number };
  /** The public members of a class, an interface or a constant, by path. */
  members?: string[];
}

/** By entry point, as in `./client`, and then by name. */
export type Exports = Record<string, Record<string, Export>>;

/** Members whose own members are public too, as the API's page says. */
const OPEN_MEMBERS = ['Devnet.bundler', 'Devnet.chain'];

/** Each entry point of the package in `root`, with the source file that it is built from. */
export function entryPoints(root: string): [entry: string, file: string][] {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
    exports: Record<string, string | { default: string }>;
  };
  return Object.entries(exports).flatMap(([entry, target]) =>
    typeof target === 'string'
      ? []
      : [[entry, join(root, target.default.replace(/^\.\/dist\/(.*)\.js$/, 'harness/$1.ts'))]],
  );
}

function isPublic({ name, declarations = [] }: ts.Symbol): boolean {
  const isHidden = (node: ts.Declaration): boolean =>
    node.getSourceFile().fileName.includes('/node_modules/') ||
    (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
  return !/^(#|__|prototype$)/.test(name) && !declarations.some(isHidden);
}

function membersOf(checker: ts.TypeChecker, type: ts.Type, path: string): string[] {
  if (type.isUnion()) return type.types.flatMap((each) => membersOf(checker, each, path));
  return type
    .getProperties()
    .filter(isPublic)
    .flatMap((member) => {
      const own = `${path}.${member.name}`;
      if (!OPEN_MEMBERS.includes(own)) return [own];
      return [own, ...membersOf(checker, checker.getTypeOfSymbol(member), own)];
    });
}

function parametersOf(checker: ts.TypeChecker, type: ts.Type): Export['parameters'] {
  const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  if (!signature) return undefined;
  const all = signature.parameters.flatMap(({ valueDeclaration: node }) =>
    node && ts.isParameter(node) ? [node] : [],
  );
  const required = all.filter((node) => !node.dotDotDotToken && !checker.isOptionalParameter(node));
  return { required: required.length, all: all.length };
}

function describe(checker: ts.TypeChecker, exported: ts.Symbol): Export {
  const symbol =
    exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const isValue =
    (symbol.flags & ts.SymbolFlags.Value) !== 0 &&
    !exported.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
  const value = isValue ? checker.getTypeOfSymbol(symbol) : undefined;
  const declared = symbol.flags & ts.SymbolFlags.Type && checker.getDeclaredTypeOfSymbol(symbol);
  const members = [value, declared]
    .flatMap((type) => (type ? membersOf(checker, type, exported.name) : []))
    .map((path) => path.slice(exported.name.length + 1));
  return {
    isValue,
    parameters: value && parametersOf(checker, value),
    ...(members.length > 0 && { members: [...new Set(members)].sort() }),
  };
}

/** What the entry points export, as the type checker sees it. */
export function readExports(root: string): Exports {
  const entries = entryPoints(root);
  const config: unknown = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile).config;
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const files = entries.map(([, file]) => file);
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  const exportsOf = (file: string): Record<string, Export> => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is no module`);
    const symbols = checker.getExportsOfModule(module);
    return Object.fromEntries(symbols.map((symbol) => [symbol.name, describe(checker, symbol)]));
  };
  return Object.fromEntries(entries.map(([entry, file]) => [entry, exportsOf(file)]));
}
