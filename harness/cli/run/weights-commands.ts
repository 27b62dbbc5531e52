import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { displayPath } from '../../base/display-path';
import { EXIT } from '../../base/exit-code';
import { prepareFolder } from '../../base/output-file';
import { printable } from '../../base/text';
import { text } from '../../options/options';
import { formatAnnotation } from '../../report/github';
import { failsStrictly, type Report } from '../../report/report';
import { isGitHubActions, type Terminal } from '../../report/terminal/terminal';
import { describeMove, movesTable, weightTable } from '../../report/terminal/weights';
import { compareSnapshots } from '../../report/weights/compare';
import { snapshotOf, split, type Snapshot } from '../../report/weights/snapshot';
import { readSnapshot, writeSnapshot } from '../../report/weights/snapshot-file';
import { plural } from '../../report/words';
import { withShippedChanges } from '../../runner/contracts/shipped-changes';
import { Crew } from '../../runner/jobs/worker-pool';
import { playSuite, type Played } from '../../runner/play-suite';
import type { RunSettings } from '../../runner/settings';
import { percent } from '../../scenario/project-config';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { exitCodeOfReport, publish, withOutputs } from './publish';
import { configOf, readFlag, runSettingsOf } from './settings';

const DEFAULT_FILE = 'aa-devnet.weights.json';

/** The file's defaults for what `run` measures and writes do not apply here. */
function settingsOf(flags: Flags): RunSettings {
  const config = { ...configOf(flags), coverage: false, trace: false, reportDir: undefined };
  return runSettingsOf(flags, config);
}

function withWeightWarnings({ report, loaded }: Played): Report {
  if (!hasFigures(report) || snapshotOf(report, loaded).length > 0) return report;
  const message =
    'No step that passed ran anything on chain, so there are no weights. Check the paths and filters.';
  return { ...report, warnings: [...report.warnings, { code: 'no-weights', message }] };
}

/** Only the figures of a suite that passes are worth anything. */
function hasFigures(report: Report): boolean {
  return exitCodeOfReport({ ...report, strict: false }) === EXIT.passed;
}

/** Plays the suite, and calls `use` if it has figures. A strict run with a warning fails all the same. */
function withFigures(
  settings: RunSettings,
  use: (played: Played, terminal: Terminal, signal: AbortSignal) => Promise<number> | number,
): Promise<number> {
  return interruptible((signal) =>
    withOutputs(false, async (outputs) => {
      const { terminal } = outputs;
      const crew = new Crew(settings, signal);
      const played = await playSuite({ settings, terminal, crew, signal }).finally(() =>
        crew.close(),
      );
      const report = withWeightWarnings(played);
      const code = publish(report, settings, outputs);
      if (!hasFigures(report)) return code;
      return Math.max(code, await use({ ...played, report }, terminal, signal));
    }),
  );
}

function fileOf(flags: Flags, { config }: RunSettings): string {
  const beside = resolve(config.file ? dirname(config.file) : '', DEFAULT_FILE);
  return displayPath(resolve(readFlag(flags, 'file', text) ?? config.weights?.file ?? beside));
}

function isFiltered({ selection }: RunSettings): boolean {
  return selection.grep !== undefined || selection.tags !== undefined;
}

export function write(flags: Flags): Promise<number> {
  const settings = settingsOf(flags);
  const file = fileOf(flags, settings);
  prepareFolder(dirname(file));
  const before: Snapshot = existsSync(file) ? readSnapshot(file) : [];
  return withFigures(settings, ({ report, loaded }, terminal) => {
    if (failsStrictly(report)) return EXIT.failed;
    const { outside } = split(before, report, loaded, isFiltered(settings));
    const now = snapshotOf(report, loaded);
    writeSnapshot(file, [...outside, ...now]);
    const kept = outside.length > 0 ? `, and kept ${outside.length} of other scenarios` : '';
    terminal.print([`Wrote ${plural(now.length, 'step')} to ${printable(file)}${kept}`]);
    return EXIT.passed;
  });
}

export function check(flags: Flags): Promise<number> {
  const settings = settingsOf(flags);
  const file = fileOf(flags, settings);
  const tolerance =
    readFlag(flags, 'tolerance', percent) ?? settings.config.weights?.tolerance ?? 0;
  const before = readSnapshot(file);
  return withFigures(settings, async ({ report, loaded }, terminal, signal) => {
    const { green, red } = terminal.palette;
    const now = snapshotOf(report, loaded);
    const { inside } = split(before, report, loaded, isFiltered(settings));
    const found = compareSnapshots(inside, now, tolerance);
    const moves = await withShippedChanges(found, loaded, settings, signal);
    const faults = moves.filter(({ isTolerated }) => !isTolerated);
    const measure = `${printable(file)}${tolerance > 0 ? ` within ${tolerance}%` : ''}`;
    terminal.print(movesTable(moves, terminal.palette));
    if (faults.length === 0) {
      if (now.length === 0) return EXIT.passed;
      terminal.print([green(`Weights match ${measure} (${plural(now.length, 'step')})`)]);
      return EXIT.passed;
    }
    const steps = plural(new Set(faults.map(({ entry }) => entry)).size, 'step');
    terminal.print([
      red(`Weights do not match ${measure} (${steps})`),
      'If that is intended, run: aa-devnet weights write',
    ]);
    if (isGitHubActions())
      terminal.printVerbatim(faults.map((move) => formatAnnotation(describeMove(move))));
    return EXIT.failed;
  });
}

export function table(flags: Flags): Promise<number> {
  return withFigures(settingsOf(flags), ({ report }, terminal) => {
    terminal.print(['', ...weightTable(report, terminal.palette)]);
    return EXIT.passed;
  });
}
