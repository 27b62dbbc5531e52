// Which mutants a run tests, and which contracts each of them is compiled into.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { displayPath } from '../base/display-path';
import { InputError } from '../base/errors';
import { describeInput, findByName, suggest } from '../base/text';
import type { Warning } from '../base/warning';
import type { Artifact } from '../contract/artifact';
import { loadArtifact } from '../contract/artifact-file';
import type { CoverageBuild } from '../coverage/build';
import { loadCoverageBuild, ownerOf } from '../coverage/build-file';
import { parseSpan } from '../coverage/span';
import type { MutantResult } from '../report/mutation/mutation';
import { isInFolder, type OwnContracts } from '../runner/contracts/own-contracts';
import { provenanceOf, type Provenance } from '../toolchain/provenance';
import { isInstalled } from '../toolchain/stale-warnings';
import { diffOf, findMutants, type Mutant, type SourceFunction } from './source/mutants';
import { OPERATORS } from './source/operators';

/** Each list that is not empty narrows the run. */
export interface MutantSelection {
  contracts: readonly string[];
  /** Files or folders. A file may end in `:LINE` or `:FIRST-LAST`. */
  files: readonly string[];
  operators: readonly string[];
  shard: { index: number; count: number } | undefined;
}

/** One of the project's contracts, with its source. */
export interface SourceContract {
  artifact: Artifact;
  source: Provenance;
}

export interface PlannedMutant extends Mutant {
  /** Absolute. */
  file: string;
  /** The file's text, unchanged. */
  text: string;
  /** Those that its function is compiled into. */
  contracts: SourceContract[];
}

interface CompiledFile {
  text: string;
  /** For each contract, the lines on which its functions of this file start. */
  starts: Map<SourceContract, number[]>;
}

type Filter = (mutant: PlannedMutant) => boolean;

function byContract(names: readonly string[], contracts: readonly SourceContract[]): Filter[] {
  const crates = contracts.map(({ source }) => source.crate);
  return names.map((name) => {
    const crate = findByName(crates, name.replaceAll('-', '_'));
    if (crate) return ({ file }) => isInFolder(file, crate.directory);
    throw new InputError(
      `--contract: The project has no contract ${describeInput(name)} with source`,
      {
        hint: suggest(
          name,
          crates.map((each) => each.name),
        ),
      },
    );
  });
}

function byFile(places: readonly string[], known: readonly string[]): Filter[] {
  return places.map((place) => {
    const [, name = '', first, last = first] = /^(.*?)(?::(\d+)(?:-(\d+))?)?$/s.exec(place) ?? [];
    const path = resolve(name);
    if (!known.some((file) => isInFolder(file, path))) {
      throw new InputError(
        `--file: ${describeInput(name)} holds no source of the project's contracts`,
        {
          hint: suggest(name, known.map(displayPath)),
        },
      );
    }
    return ({ file, line }) =>
      isInFolder(file, path) && line >= Number(first ?? 1) && line <= Number(last ?? Infinity);
  });
}

function byOperator(names: readonly string[]): Filter[] {
  return names.map((name) => {
    if (Object.hasOwn(OPERATORS, name)) return ({ operator }) => operator === name;
    throw new InputError(`--operator: There is no operator ${describeInput(name)}`, {
      hint: suggest(name, Object.keys(OPERATORS)),
    });
  });
}

/** The project's contracts with their coverage builds, which tell what source is compiled in. */
function contractsOf(own: OwnContracts, warnings: Warning[]): Map<SourceContract, CoverageBuild> {
  const found = new Map<SourceContract, CoverageBuild>();
  const isKnown = (artifact: Artifact): boolean =>
    [...found.keys()].some((other) => other.artifact.codeHash === artifact.codeHash);
  // Those with source come first, since a copy of one is mutated with it.
  const judged = own.judged
    .filter(({ file }) => !isInstalled(file))
    .sort((a, b) => Number(a.crate === undefined) - Number(b.crate === undefined));
  for (const { name, file } of judged) {
    const artifact = existsSync(file) ? loadArtifact(file) : undefined;
    if (artifact && isKnown(artifact)) continue;
    const source = provenanceOf(file);
    if (!source) {
      const message = `${name} has no mutants, since its source is not here. List it under coverageExclude in the config file.`;
      warnings.push({ code: 'not-mutated', message, file: displayPath(file) });
      continue;
    }
    const build = artifact && loadCoverageBuild(artifact, file);
    if (!artifact || !build) {
      throw new InputError(`${name} has no coverage build, which tells what each scenario runs`, {
        hint: 'Build it with `aa-devnet build`, or list it under coverageExclude in the config file.',
      });
    }
    found.set({ artifact, source }, build);
  }
  return found;
}

function filesOf(
  builds: Map<SourceContract, CoverageBuild>,
  own: OwnContracts,
): Map<string, CompiledFile> {
  const files = new Map<string, CompiledFile>();
  const owner = own.areShipped ? 'shipped' : 'user';
  for (const [contract, build] of builds) {
    for (const { path, text, functions } of build.files) {
      const file = resolve(dirname(contract.artifact.file ?? ''), path);
      if (ownerOf(file) !== owner || isInstalled(file) || own.excludesPath(file)) continue;
      const compiled = files.get(file) ?? { text, starts: new Map<SourceContract, number[]>() };
      const starts = functions.map(({ regions }) => parseSpan(regions[0]?.[0] ?? '').start.line);
      files.set(file, compiled);
      compiled.starts.set(contract, starts);
    }
  }
  return new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function mutantsIn(
  file: string,
  { text, starts }: CompiledFile,
  warnings: Warning[],
): PlannedMutant[] {
  const contractsWith = ({ line, endLine }: SourceFunction): SourceContract[] =>
    [...starts]
      .filter(([, lines]) => lines.some((start) => start >= line && start <= endLine))
      .map(([contract]) => contract);
  const { functions, mutants } = findMutants(text);
  for (const each of functions.filter((one) => !one.isParsed && contractsWith(one).length > 0)) {
    const message = `${each.name} has no mutants, since it uses syntax that the parser does not know. Move that part into a function of its own.`;
    warnings.push({ code: 'not-mutated', message, file: displayPath(file), line: each.line });
  }
  // Tests, and whatever else no contract is compiled with, have no contract.
  return mutants
    .map((mutant) => ({ ...mutant, file, text, contracts: contractsWith(mutant.function) }))
    .filter(({ contracts }) => contracts.length > 0);
}

export function planMutants(
  own: OwnContracts,
  selection: MutantSelection,
): { mutants: PlannedMutant[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const builds = contractsOf(own, warnings);
  const files = filesOf(builds, own);
  if (files.size === 0) {
    throw new InputError('The project has no contract with Rust source to mutate', {
      hint: 'Run this in the project that holds your ink! crates. The shipped contracts are not mutated.',
    });
  }
  const filters = [
    byContract(selection.contracts, [...builds.keys()]),
    byFile(selection.files, [...files.keys()]),
    byOperator(selection.operators),
  ].filter((either) => either.length > 0);
  const selected = [...files]
    .flatMap(([file, compiled]) => mutantsIn(file, compiled, warnings))
    .filter((mutant) => filters.every((either) => either.some((filter) => filter(mutant))));
  if (selected.length === 0) {
    throw new InputError('Found nothing to mutate', {
      hint:
        filters.length > 0
          ? 'Widen --contract, --file or --operator.'
          : 'The contracts have no check, comparison or write.',
    });
  }
  const { index, count } = selection.shard ?? { index: 1, count: 1 };
  return { mutants: selected.filter((_, at) => at % count === index - 1), warnings };
}

/** A mutant as the report has it until it is tested. */
export function untestedResult(mutant: PlannedMutant): MutantResult {
  const { file, line, column, operator, description, text, isSkipped } = mutant;
  return {
    file: displayPath(file),
    line,
    column,
    function: mutant.function.name,
    operator,
    description,
    diff: diffOf(text, mutant),
    status: isSkipped ? 'skipped' : 'untested',
    played: 0,
  };
}
