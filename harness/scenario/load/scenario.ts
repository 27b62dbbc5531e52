import { basename, extname } from 'node:path';
import { needsMoreDecimals } from '../../base/amount';
import { lazy } from '../../base/lazy';
import type { Warning } from '../../base/warning';
import { bundlerConfigSchema } from '../../bundler/config';
import { SECTIONS } from '../../devnet/declare/declarations';
import { isSignerModule, moduleFiles } from '../../devnet/kinds/signer-module';
import type { Chains } from '../../devnet/network/options';
import type { Section } from '../../devnet/roles';
import { parseOptions, type Schema } from '../../options/options';
import { columnsOf, expandCases } from './cases';
import { readChains, splitChain } from './chains';
import type { CurrentBuilds } from './current-builds';
import { fileOf, isDirective, readsFile } from './directives';
import { headingWarnings } from './heading-warnings';
import { idleSteps } from './idle-steps';
import { withIncludes } from './include';
import { readProgram, stepsOf, withoutInnerSteps, type Program } from './program';
import { heading } from './schema';
import { startingState } from './starting-state';
import { child, children, entries, errorAt, located, parts, resolveFrom, toPlain } from './tree';
import type { Tree } from './tree';
import { refuseHiddenVariables } from './variable-names';
import { fillSaved, mentionsVariable } from './variables';

const recordings = lazy(() => require('./current-builds') as typeof import('./current-builds'));

export interface Declaration {
  readonly section: Section;
  readonly name: string;
  readonly tree: Tree;
  /** Its `chain`, which `tree` is without. */
  readonly chain: Tree | undefined;
}

/** A scenario whose form is checked. Its names and values are checked once its contracts exist. */
export interface Scenario {
  readonly tree: Tree;
  readonly name: string;
  readonly tags: string[];
  readonly pallets: string[];
  readonly skip: string | undefined;
  readonly timeoutMs: number | undefined;
  readonly chains: Chains | undefined;
  readonly state: Tree | undefined;
  /** What takes the place of the user's code in `state`. */
  readonly builds: CurrentBuilds | undefined;
  readonly bundler: Tree | undefined;
  readonly declarations: readonly Declaration[];
  readonly program: Program;
  /** Those that read a file. */
  readonly directives: readonly Tree[];
  /** Without cases, saved results or loop counters, a `$` is just text. */
  readonly hasVariables: boolean;
  /** Those that its text gives. Playing it may give more. */
  readonly warnings: readonly Warning[];
}

function addPath(path: string, files: Set<string>): void {
  for (const file of moduleFiles(path)) files.add(file);
  // Code and metadata may be a pair of files, of which either is named.
  if (/\.(wasm|json)$/i.test(path)) {
    for (const twin of ['.wasm', '.json']) files.add(path.replace(/\.\w+$/, twin));
  }
}

/** A declaration with its paths made absolute. They are added to `files`. */
function withPaths(declaration: Tree, files: Set<string>): Tree {
  if (!(declaration.value instanceof Map)) return declaration;
  const resolved = entries(declaration).map(([key, part]): [string, Tree] => {
    const { value } = part;
    const isPath =
      typeof value === 'string' &&
      (key === 'bundle' || (key === 'signer' && isSignerModule(value)));
    if (!isPath) return [key, part];
    const path = resolveFrom(part, value);
    addPath(path, files);
    return [key, { ...part, value: path }];
  });
  return { ...declaration, value: new Map(resolved) };
}

function declarationsOf(document: Tree, files: Set<string>): Declaration[] {
  return (Object.keys(SECTIONS) as Section[]).flatMap((section) =>
    entries(child(document, section)).map(([name, tree]) => ({
      section,
      name,
      ...splitChain(withPaths(tree, files)),
    })),
  );
}

/** Notes the steps whose `from` names a contract: that is a cheat, which a real node must skip. */
function withKeylessCallers(program: Program, declarations: readonly Declaration[]): Program {
  const contracts = new Set<unknown>([
    'entryPoint',
    ...declarations.flatMap(({ section, name }) => (section === 'keys' ? [] : name)),
    ...stepsOf(program).flatMap(({ type, label }) =>
      ['deploy', 'attach'].includes(type.kind) ? label : [],
    ),
  ]);
  const mark = (steps: Program): Program =>
    steps.map((item) => {
      if (!('tree' in item)) return { ...item, steps: mark(item.steps) };
      const isKeyless = item.type.signs && contracts.has(child(item.tree, 'from')?.value);
      return isKeyless ? { ...item, needs: 'cheats' } : item;
    });
  return mark(program);
}

function declaresVariable(steps: Tree | undefined): boolean {
  return children(steps).some(
    (step) =>
      ['save', 'saveEvents', 'index'].some((key) => child(step, key)) ||
      declaresVariable(child(step, 'steps')),
  );
}

function readScenario(document: Tree, hasCases: boolean, files: Set<string>): Scenario {
  const hasVariables = hasCases || declaresVariable(child(document, 'steps'));
  const isLate = (part: Tree): boolean =>
    isDirective(part) || needsMoreDecimals(part.value) || (hasVariables && mentionsVariable(part));
  const checkEarly = (schema: Schema, tree: Tree): void => {
    if (![...parts(tree)].some(isLate)) located(tree, () => parseOptions(schema, toPlain(tree)));
  };

  const own = entries(document).filter(([key]) => key !== 'description' && key in heading.shape);
  const plain = toPlain({ ...document, value: new Map(own) }, (part) =>
    hasCases ? fillSaved(part, new Map()) : undefined,
  );
  const {
    name,
    tags = [],
    pallets = [],
    skip,
    timeout,
  } = located(document, () => parseOptions(heading, plain));
  const chains = readChains(document);
  const state = child(document, 'state');
  const saved = state && startingState(state);
  if (typeof saved === 'string') files.add(saved);
  const builds =
    (state ?? child(document, 'builds')) && recordings().currentBuilds(document, files);
  const bundler = child(document, 'bundler');
  if (bundler?.value) checkEarly(bundlerConfigSchema, bundler);
  const declarations = declarationsOf(document, files);
  for (const { section, tree } of declarations) checkEarly(SECTIONS[section], tree);
  const program = withKeylessCallers(readProgram(child(document, 'steps')), declarations);
  const steps = stepsOf(program);
  for (const { type, tree } of steps) checkEarly(type.options, withoutInnerSteps(type, tree));
  const search = chains && steps.find(({ type }) => type.kind === 'fuzz');
  if (search) {
    const hint = 'The fuzzer carries no messages. Fuzz the contracts in a scenario of one chain.';
    throw errorAt(search.tree, 'A "fuzz" step cannot be used with "chains"', hint);
  }
  if (program.length === 0 && declarations.length === 0 && !state && !chains) {
    throw errorAt(document, 'The scenario has no steps', 'List them under "steps".');
  }

  const directives = [...declarations, ...steps].flatMap(({ tree }) =>
    [...parts(tree)].filter(readsFile),
  );
  for (const step of steps) for (const path of step.files) addPath(path, files);
  for (const path of directives.map(fileOf)) if (path) files.add(path);
  const { path } = document.file;
  return {
    tree: document,
    name: name ?? basename(path, extname(path)),
    tags,
    pallets,
    skip,
    timeoutMs: timeout,
    chains,
    state,
    builds,
    bundler,
    declarations,
    program,
    directives,
    hasVariables,
    warnings: headingWarnings(document),
  };
}

/** The scenarios of one document: one, or one for each case. The files it reads are added to `files`. */
export function readScenarios(document: Tree, files: Set<string>): Scenario[] {
  const hasCases = child(document, 'cases') !== undefined;
  const { whole, warnings } = withIncludes(document, files);
  const cases = expandCases(whole).map((one) => {
    refuseHiddenVariables(child(one, 'steps'), columnsOf(document));
    return readScenario(one, hasCases, files);
  });
  // A count of 0 in one case is an edge that its table tests on purpose.
  const [first = [], ...others] = cases.map(({ program }) => idleSteps(program));
  const idle = first.filter(({ file, line }) =>
    others.every((some) => some.some((other) => other.file === file && other.line === line)),
  );
  const scenarios = cases.map((one) => ({
    ...one,
    warnings: [...one.warnings, ...warnings, ...idle],
  }));
  if (new Set(scenarios.map(({ name }) => name)).size === scenarios.length) return scenarios;
  return scenarios.map((one, index) => ({ ...one, name: `${one.name} (case ${index + 1})` }));
}
