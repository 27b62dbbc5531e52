import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { printable } from '../../base/text';
import { formatAnnotation } from '../../report/github';
import { prepareFolder } from '../../report/output-file';
import type { Report } from '../../report/report';
import { isGitHubActions, type Terminal } from '../../report/terminal/terminal';
import { describeMove, movesTable, weightTable } from '../../report/terminal/weights';
import { compareSnapshots } from '../../report/weights/compare';
import { snapshotOf, split, type Snapshot } from '../../report/weights/snapshot';
import { readSnapshot, writeSnapshot } from '../../report/weights/snapshot-file';
import { plural } from '../../report/words';
import { text } from '../../scale/options';
import { percent } from '../../scenario/project-config';
import { displayPath } from '../../scenario/display-path';
import { EXIT } from '../exit-code';
import { interruptible } from '../interrupt';
import { Crew } from './crew';
import type { Flags } from './flags';
import { playSuite } from './play-suite';
import { publish, withOutputs } from './publish';
import { configOf, readFlag, runSettingsOf, type RunSettings } from './settings';

const DEFAULT_FILE = 'aa-devnet.weights.json';

/** The file's defaults for what `run` measures and writes do not apply here. */
function settingsOf(flags: Flags): RunSettings {
  const config = { ...configOf(flags), coverage: false, trace: false, reportDir: undefined };
  return runSettingsOf(flags, config);
}

/** Plays the suite. Only if it passes are its figures worth anything, and `use` called. */
function withFigures(
  settings: RunSettings,
  use: (report: Report, terminal: Terminal) => number,
): Promise<number> {
  return interruptible((signal) =>
    withOutputs(false, async (outputs) => {
      const { terminal } = outputs;
      const crew = new Crew(settings, signal);
      const report = await playSuite({ settings, terminal, crew }).finally(() => crew.close());
      const code = publish(report, settings, outputs);
      return code === EXIT.passed ? use(report, terminal) : code;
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
  return withFigures(settings, (report, terminal) => {
    const { outside } = split(before, report, isFiltered(settings));
    const now = snapshotOf(report);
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
  return withFigures(settings, (report, terminal) => {
    const { green, red } = terminal.palette;
    const now = snapshotOf(report);
    const moves = compareSnapshots(
      split(before, report, isFiltered(settings)).inside,
      now,
      tolerance,
    );
    const faults = moves.filter(({ isTolerated }) => !isTolerated);
    const measure = `${printable(file)}${tolerance > 0 ? ` within ${tolerance}%` : ''}`;
    terminal.print(movesTable(moves, terminal.palette));
    if (faults.length === 0) {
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
  return withFigures(settingsOf(flags), (report, terminal) => {
    terminal.print(['', ...weightTable(report, terminal.palette)]);
    return EXIT.passed;
  });
}
