import { basename, join, resolve, sep } from 'node:path';
import { displayPath } from '../../base/display-path';
import { DevnetError, InputError } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import { distinctWarnings, type Warning } from '../../base/warning';
import { failureOf } from '../failure';
import type { Failure } from '../result';
import type { WarningCode } from '../warnings';
import { findMisnamedFiles, findScenarioFiles, type FoundFile } from './find-files';
import { readScenarios, type Scenario } from './scenario';
import { child, type Tree } from './tree';
import { readDocuments } from './yaml-file';

interface Heading {
  /** Its position in the whole suite. */
  readonly index: number;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly tags: string[];
  /** The absolute paths of its own file and of every file that it reads. */
  readonly dependencies: string[];
}

/** A scenario, or what is wrong with the file that should have held one. */
export type SuiteEntry = Heading & ({ readonly scenario: Scenario } | { readonly fault: Failure });
export type Suite = readonly SuiteEntry[];

const WHAT_COUNTS =
  'Scenarios are .yaml, .yml or .json files whose names do not start with _ or a dot.';

function broken(error: unknown, path: string, files: Set<string>, document?: Tree): SuiteEntry {
  if (!(error instanceof DevnetError)) throw error;
  const file = displayPath(path);
  const name = document && child(document, 'name')?.value;
  return {
    index: 0,
    name: typeof name === 'string' ? name : basename(path),
    file,
    line: document?.line ?? 1,
    tags: [],
    dependencies: [...files],
    fault: failureOf(error, { file }),
  };
}

function entriesOf(document: Tree): SuiteEntry[] {
  const { path, name: file } = document.file;
  const files = new Set([path]);
  try {
    return readScenarios(document, files).map((scenario) => {
      const { name, tags } = scenario;
      return {
        index: 0,
        name,
        file,
        line: document.line,
        tags,
        dependencies: [...files],
        scenario,
      };
    });
  } catch (error) {
    return [broken(error, path, files, document)];
  }
}

function loadFile({ path }: FoundFile): { entries: SuiteEntry[]; hasName: boolean } {
  try {
    const documents = readDocuments(path);
    if (documents.length === 0) {
      throw new InputError('No scenario found: the file is empty', {
        place: { file: path, line: 1 },
        hint: 'Give it a name and steps.',
      });
    }
    const hasName = documents.some((document) => child(document, 'name'));
    return { entries: documents.flatMap(entriesOf), hasName };
  } catch (error) {
    return { entries: [broken(error, path, new Set([path]))], hasName: true };
  }
}

/** Loads the scenarios in these files and folders. A bad file is an entry that fails when it is run. */
export function loadSuite(paths: readonly string[]): Suite {
  const files = findScenarioFiles(paths).map((found) => ({ ...found, ...loadFile(found) }));
  const usersOf = ({ entries }: (typeof files)[number]): string[] =>
    entries.flatMap(({ dependencies }) => dependencies.slice(1));
  const used = new Set(files.filter((file) => file.hasName || file.named).flatMap(usersOf));
  const suite = files
    // What a scenario includes or reads is not itself a scenario, unless it has a name.
    .filter(({ path, named, hasName }) => named || hasName || !used.has(path))
    .flatMap(({ entries }) => entries)
    .map((entry, index) => ({ ...entry, index }));
  if (suite.length > 0) return suite;
  throw new InputError(`No scenario found in ${paths.join(', ')}`, {
    hint: WHAT_COUNTS,
  });
}

export interface Selection {
  /** Text that the name contains, in any case. */
  grep?: string | undefined;
  /** It has any of these. */
  tags?: readonly string[] | undefined;
  /** `index` counts from 1. */
  shard?: { index: number; count: number } | undefined;
}

const hasAnyTag = (entry: SuiteEntry, tags: readonly string[]): boolean =>
  tags.length === 0 || tags.some((tag) => entry.tags.includes(tag));

const fold = (text: string): string => text.normalize('NFKC').toLowerCase();

/** The scenarios that match. A bad file always does: nobody can tell what it would have held. */
export function selectScenarios(suite: Suite, { grep, tags = [], shard }: Selection): Suite {
  const matches = (entry: SuiteEntry): boolean =>
    fold(entry.name).includes(fold(grep ?? '')) && hasAnyTag(entry, tags);
  const selected = suite.filter((entry) => 'fault' in entry || matches(entry));
  if (selected.length === 0) {
    const known = suite.flatMap((entry) => entry.tags);
    const unknown = tags.find((tag) => !known.includes(tag));
    const criteria = [
      ...(grep ? [`"${grep}" in its name`] : []),
      ...(tags.length > 0 ? [`the tag ${tags.join(' or ')}`] : []),
    ];
    throw new InputError(`No scenario found with ${criteria.join(' and ')}`, {
      hint: unknown ? suggest(unknown, known) : `The filters leave none of ${suite.length}.`,
    });
  }
  return selected.filter((_, position) => !shard || position % shard.count === shard.index - 1);
}

/** What was asked for and was not played. A scenario that is played has its own in its result. */
export function suiteWarnings(
  loaded: Suite,
  paths: readonly string[],
  { tags = [] }: Selection = {},
): Warning[] {
  const warning = (code: WarningCode, message: string, path?: string): Warning => ({
    code,
    message,
    ...(path !== undefined && { file: displayPath(resolve(path)) || '.' }),
  });
  const holdsScenario = (path: string): boolean =>
    loaded.some(({ dependencies: [own] }) => `${own}${sep}`.startsWith(join(resolve(path), sep)));
  const read = new Set(loaded.flatMap(({ dependencies }) => dependencies));
  const known = loaded.flatMap((entry) => entry.tags);
  const leftOut = loaded.filter((entry) => !hasAnyTag(entry, tags));
  return distinctWarnings([
    ...paths
      .filter((path) => !holdsScenario(path))
      .map((path) => warning('empty-folder', `The folder holds no scenario. ${WHAT_COUNTS}`, path)),
    ...findMisnamedFiles(paths)
      .filter((path) => !read.has(path))
      .map((path) =>
        warning('passed-over', `The file has steps, and is not run. ${WHAT_COUNTS}`, path),
      ),
    ...tags
      .filter((tag) => !known.includes(tag))
      .map((tag) =>
        warning(
          'unmatched-tag',
          `No scenario has the tag ${describeInput(tag)}. ${suggest(tag, known)}`,
        ),
      ),
    // A tag that was misread may be why its scenario is left out.
    ...leftOut.flatMap(writtenWarnings).filter(({ code }) => code === 'misread-tags'),
  ]);
}

/** The warnings that an entry's text gives, without playing it. */
export function writtenWarnings(entry: SuiteEntry): readonly Warning[] {
  return 'scenario' in entry ? entry.scenario.warnings : [];
}

/** For jest, which makes no report. A report says the same from the results, whatever the skips' cause. */
export function allSkippedWarnings(loaded: Suite, { grep, tags }: Selection = {}): Warning[] {
  const selected = selectScenarios(loaded, { grep, tags });
  if (!selected.every((entry) => 'scenario' in entry && entry.scenario.skip)) return [];
  return [{ code: 'all-skipped', message: 'Every scenario has a "skip", so nothing is tested.' }];
}

export function checkShard({ index, count }: Selection['shard'] = { index: 1, count: 1 }): void {
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count) return;
  throw new InputError('Expected a shard as { index, count }, with an index from 1 to count');
}
