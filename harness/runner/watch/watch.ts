import { resolve } from 'node:path';
import type { Report } from '../../report/report';
import { findScenarioFiles } from '../../scenario/load/find-files';
import { findConfigFile } from '../../scenario/project-config';
import type { RunListener } from '../jobs/suite-run';
import { WorkerPool } from '../jobs/worker-pool';
import { playSuite } from '../play-suite';
import type { RunSettings } from '../settings';
import { FileWatcher } from './file-watcher';
import { orNone, ResultCache } from './result-cache';

export interface WatchOptions {
  /** Is called again when the config file changes. */
  readSettings(): RunSettings;
  /** No config file was named, so one that appears in the project counts. */
  findsConfig: boolean;
  signal: AbortSignal;
  listenerFor(settings: RunSettings): RunListener;
  /** Each report covers the whole suite. */
  onReport(report: Report, settings: RunSettings): void;
  onBadSettings(error: unknown): void;
  onWaiting(): void;
  onChange(files: readonly string[]): void;
}

/** A change to one of these needs new settings and a new chain. */
function settingsFiles({ config, devnet }: RunSettings, { findsConfig }: WatchOptions): string[] {
  const found = findsConfig ? orNone(() => [findConfigFile() ?? []].flat()) : [];
  const named = [config.file, devnet.runtime, devnet.chainSpec].filter(
    (file) => file !== undefined,
  );
  return [...found, ...named.map((file) => resolve(file))];
}

async function nextChange(watcher: FileWatcher, options: WatchOptions): Promise<string[]> {
  options.onWaiting();
  const changed = await watcher.changes(options.signal);
  if (changed.length > 0) options.onChange(changed);
  return changed;
}

async function playUntilSettingsChange(pool: WorkerPool, options: WatchOptions): Promise<void> {
  const { settings, signal } = pool;
  const list = (): string[] => [
    ...settingsFiles(settings, options),
    ...settings.paths.flatMap((given) =>
      orNone(() => findScenarioFiles([given]).map(({ path }) => path)),
    ),
  ];
  const cache = new ResultCache(list, settings.play.coverage === true);
  while (!signal.aborted) {
    const { report } = await playSuite(pool, options.listenerFor(settings), cache);
    options.onReport(report, settings);
    if (signal.aborted) return;
    const changed = await nextChange(cache.watcher, options);
    if (settingsFiles(settings, options).some((file) => changed.includes(file))) return;
    cache.forget(changed);
  }
}

/** Plays the suite, and then what each change affects, until the signal aborts. */
export async function watchSuite(options: WatchOptions): Promise<void> {
  const { signal } = options;
  let settings = options.readSettings();
  let areValid = true;
  while (!signal.aborted) {
    await (areValid
      ? WorkerPool.use(settings, signal, (pool) => playUntilSettingsChange(pool, options))
      : nextChange(new FileWatcher(() => settingsFiles(settings, options)), options));
    if (signal.aborted) break;
    try {
      [settings, areValid] = [options.readSettings(), true];
    } catch (error) {
      options.onBadSettings(error);
      areValid = false;
    }
  }
}
