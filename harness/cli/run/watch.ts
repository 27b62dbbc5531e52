import { resolve } from 'node:path';
import { displayPath } from '../../base/display-path';
import { DevnetError } from '../../base/errors';
import { EXIT } from '../../base/exit-code';
import { printable } from '../../base/text';
import { formatError } from '../../report/terminal/error';
import { FileWatcher } from '../../runner/file-watcher';
import { Crew } from '../../runner/jobs/worker-pool';
import { playSuite, type Memory } from '../../runner/play-suite';
import type { Suite, SuiteEntry } from '../../scenario';
import { findScenarioFiles } from '../../scenario/load/find-files';
import { INTERRUPTED } from '../../scenario/play/play';
import { findConfigFile } from '../../scenario/project-config';
import type { ScenarioResult } from '../../scenario/result';
import type { Flags } from './flags';
import { publish, type Outputs } from './publish';
import { runSettingsOf, type RunSettings } from './settings';

const MAX_NAMED = 3;

const keyOf = ({ file, line, name }: SuiteEntry): string => JSON.stringify([file, line, name]);

/** A build writes a bundle first and its coverage build later, and both matter. */
function withCoverageBuilds(files: readonly string[]): string[] {
  return files.flatMap((file) => [file, file.replace(/\.(contract|wasm)$/i, '.coverage')]);
}

/** The results that still hold, each with the files that it depends on. */
class Results implements Memory {
  readonly #kept = new Map<string, { result: ScenarioResult; files: string[] }>();
  /** By bundle: what lists its source. */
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

  follow(bundle: string, list: () => string[]): void {
    this.#sources.set(bundle, list);
    this.watcher.add([...this.#filesOf({ dependencies: [bundle] }), ...orNone(list)]);
  }

  rebuilt(file: string): void {
    this.watcher.accept(file);
    this.forget([file]);
  }

  see(loaded: Suite): void {
    this.watcher.add(loaded.flatMap((entry) => this.#filesOf(entry)));
  }

  recall(entry: SuiteEntry): ScenarioResult | undefined {
    const kept = this.#kept.get(keyOf(entry));
    return kept && { ...kept.result, index: entry.index };
  }

  remember(entry: SuiteEntry, result: ScenarioResult): void {
    // These say nothing of the scenario's files, so the next round tries again.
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

/** A folder may be missing for a moment. The round that follows says so if it still is. */
function orNone(find: () => string[]): string[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof DevnetError || (error as NodeJS.ErrnoException).code === 'ENOENT')
      return [];
    throw error;
  }
}

/** The files after whose change nothing warm can be kept. */
function foundationsOf({ config, devnet }: RunSettings, flags: Flags): string[] {
  const found = flags.config === undefined ? orNone(() => [findConfigFile() ?? []].flat()) : [];
  const named = [config.file, devnet.runtime, devnet.chainSpec].filter(
    (file) => file !== undefined,
  );
  return [...found, ...named.map((file) => resolve(file))];
}

function describeChange(files: readonly string[]): string {
  const more = files.length > MAX_NAMED ? ` and ${files.length - MAX_NAMED} more` : '';
  return `Changed: ${printable(files.slice(0, MAX_NAMED).map(displayPath).join(', '))}${more}`;
}

async function nextChange(
  watcher: FileWatcher,
  { terminal }: Outputs,
  signal: AbortSignal,
): Promise<string[]> {
  terminal.print([terminal.palette.dim('Watching for changes. Ctrl-C stops.')]);
  const changed = await watcher.changes(signal);
  if (changed.length > 0) terminal.print(['', terminal.palette.bold(describeChange(changed))]);
  return changed;
}

/** Plays what each change affects, until one calls for new settings and a new chain. */
async function watchWarm(
  settings: RunSettings,
  flags: Flags,
  outputs: Outputs,
  signal: AbortSignal,
): Promise<void> {
  const { terminal } = outputs;
  const list = (): string[] => [
    ...foundationsOf(settings, flags),
    ...settings.paths.flatMap((given) =>
      orNone(() => findScenarioFiles([given]).map(({ path }) => path)),
    ),
  ];
  const results = new Results(list, settings.play.coverage === true);
  const crew = new Crew(settings, signal);
  try {
    while (!signal.aborted) {
      const { report } = await playSuite({ settings, terminal, crew, signal }, results);
      publish(report, settings, outputs);
      if (signal.aborted) return;
      const changed = await nextChange(results.watcher, outputs, signal);
      if (foundationsOf(settings, flags).some((file) => changed.includes(file))) return;
      results.forget(changed);
    }
  } finally {
    await crew.close();
  }
}

/** `run --watch`. Every round's summary and reports cover the whole suite. */
export async function watch(flags: Flags, outputs: Outputs, signal: AbortSignal): Promise<number> {
  let settings = runSettingsOf(flags);
  let isSound = true;
  while (!signal.aborted) {
    if (isSound) await watchWarm(settings, flags, outputs, signal);
    else await nextChange(new FileWatcher(() => foundationsOf(settings, flags)), outputs, signal);
    if (signal.aborted) break;
    try {
      [settings, isSound] = [runSettingsOf(flags), true];
    } catch (error) {
      process.stderr.write(formatError(error));
      isSound = false;
    }
  }
  return EXIT.interrupted;
}
