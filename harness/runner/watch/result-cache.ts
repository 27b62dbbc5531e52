import { DevnetError } from '../../base/errors';
import type { Suite, SuiteEntry } from '../../scenario';
import { INTERRUPTED } from '../../scenario/play/scenario-result';
import type { ScenarioResult } from '../../scenario/result';
import { FileWatcher } from './file-watcher';

const keyOf = ({ file, line, name }: SuiteEntry): string => JSON.stringify([file, line, name]);

/** A build writes an artifact first and its coverage build later, and both matter. */
function withCoverageBuilds(files: readonly string[]): string[] {
  return files.flatMap((file) => [file, file.replace(/\.(contract|wasm)$/i, '.coverage')]);
}

/** The results that `--watch` need not play again, each with the files that it depends on. */
export class ResultCache {
  readonly #kept = new Map<string, { result: ScenarioResult; files: string[] }>();
  /** For each artifact, the function that lists its source files. */
  readonly #sources = new Map<string, () => string[]>();
  readonly watcher: FileWatcher;

  constructor(
    list: () => string[],
    private readonly hasCoverage: boolean,
  ) {
    this.watcher = new FileWatcher(() => [
      ...list(),
      ...[...this.#sources.values()].flatMap(orNone),
    ]);
  }

  /** `list` gives the files that an artifact is built from. */
  watchSource(artifactFile: string, list: () => string[]): void {
    this.#sources.set(artifactFile, list);
    this.watcher.add([...this.#filesOf({ dependencies: [artifactFile] }), ...orNone(list)]);
  }

  rebuilt(file: string): void {
    this.watcher.accept(file);
    this.forget([file]);
  }

  watchScenarios(loaded: Suite): void {
    this.watcher.add(loaded.flatMap((entry) => this.#filesOf(entry)));
  }

  get(entry: SuiteEntry): ScenarioResult | undefined {
    const kept = this.#kept.get(keyOf(entry));
    return kept && { ...kept.result, index: entry.index };
  }

  set(entry: SuiteEntry, result: ScenarioResult): void {
    // These say nothing of the scenario's files, so the next run tries again.
    if (result.skipReason === INTERRUPTED || result.failure?.kind === 'environment') return;
    this.#kept.set(keyOf(entry), { result: { ...result }, files: this.#filesOf(entry) });
  }

  forget(changed: readonly string[]): void {
    for (const [key, { files }] of this.#kept) {
      if (files.some((file) => changed.includes(file))) this.#kept.delete(key);
    }
  }

  #filesOf({ dependencies }: Pick<SuiteEntry, 'dependencies'>): string[] {
    return this.hasCoverage ? withCoverageBuilds(dependencies) : dependencies;
  }
}

/** A folder may be missing for a moment. The run that follows says so if it still is. */
export function orNone(find: () => string[]): string[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof DevnetError || (error as NodeJS.ErrnoException).code === 'ENOENT')
      return [];
    throw error;
  }
}
