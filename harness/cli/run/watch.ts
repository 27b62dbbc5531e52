import { resolve } from 'node:path';
import { displayPath } from '../../base/display-path';
import { EXIT } from '../../base/exit-code';
import { printable } from '../../base/text';
import { formatError } from '../../report/terminal/error';
import { Crew } from '../../runner/jobs/worker-pool';
import { playSuite } from '../../runner/play-suite';
import type { RunSettings } from '../../runner/settings';
import { FileWatcher } from '../../runner/watch/file-watcher';
import { WatchedResults, orNone } from '../../runner/watch/result-cache';
import { findScenarioFiles } from '../../scenario/load/find-files';
import { findConfigFile } from '../../scenario/project-config';
import type { Flags } from '../flags';
import { publish, type Outputs } from './publish';
import { runSettingsOf } from './settings';

const MAX_NAMED = 3;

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
  const results = new WatchedResults(list, settings.play.coverage === true);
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
