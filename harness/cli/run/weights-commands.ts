import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { displayPath } from '../../base/display-path';
import { EXIT } from '../../base/exit-code';
import { prepareFolder } from '../../base/output-file';
import { plural, printable } from '../../base/text';
import { text } from '../../options/options';
import { formatAnnotation } from '../../report/github';
import { failsStrictly } from '../../report/report';
import { isGitHubActions, type Terminal } from '../../report/terminal/terminal';
import {
  contractWeightTables,
  describeMove,
  movesTable,
  weightTable,
} from '../../report/terminal/weights';
import { readSnapshot } from '../../report/weights/snapshot-file';
import { WorkerPool } from '../../runner/jobs/worker-pool';
import { playSuite, type PlayedSuite } from '../../runner/play-suite';
import type { RunSettings } from '../../runner/settings';
import {
  checkSnapshot,
  hasFigures,
  updateSnapshot,
  withWeightWarnings,
} from '../../runner/weights';
import { percent } from '../../scenario/project-config';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { listingOn } from './listing';
import { publish, withOutputs } from './publish';
import { configOf, readFlag, runSettingsOf } from './settings';

const DEFAULT_FILE = 'aa-devnet.weights.json';

/** The file's defaults for what `run` measures and writes do not apply here. */
function settingsOf(flags: Flags): RunSettings {
  const config = { ...configOf(flags), coverage: false, trace: false, reportDir: undefined };
  return runSettingsOf(flags, config);
}

/** Plays the suite, and calls `use` if it has figures. A strict run with a warning fails all the same. */
function withFigures(
  settings: RunSettings,
  use: (played: PlayedSuite, terminal: Terminal, signal: AbortSignal) => Promise<number> | number,
): Promise<number> {
  return interruptible((signal) =>
    withOutputs(false, async (outputs) => {
      const { terminal } = outputs;
      const played = await WorkerPool.use(settings, signal, (pool) =>
        playSuite(pool, listingOn(terminal, settings)),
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

export function write(flags: Flags): Promise<number> {
  const settings = settingsOf(flags);
  const file = fileOf(flags, settings);
  prepareFolder(dirname(file));
  const before = existsSync(file) ? readSnapshot(file) : [];
  return withFigures(settings, (played, terminal) => {
    if (failsStrictly(played.report)) return EXIT.failed;
    const { written, kept } = updateSnapshot(file, before, played, settings);
    const others = kept > 0 ? `, and kept ${kept} of other scenarios` : '';
    terminal.print([`Wrote ${plural(written, 'step')} to ${printable(file)}${others}`]);
    return EXIT.passed;
  });
}

export function check(flags: Flags): Promise<number> {
  const settings = settingsOf(flags);
  const file = fileOf(flags, settings);
  const tolerance =
    readFlag(flags, 'tolerance', percent) ?? settings.config.weights?.tolerance ?? 0;
  const before = readSnapshot(file);
  return withFigures(settings, async (played, terminal, signal) => {
    const { green, red } = terminal.palette;
    const { moves, compared } = await checkSnapshot(before, played, {
      settings,
      tolerance,
      signal,
    });
    const faults = moves.filter(({ isTolerated }) => !isTolerated);
    const measure = `${printable(file)}${tolerance > 0 ? ` within ${tolerance}%` : ''}`;
    terminal.print(movesTable(moves, terminal.palette));
    if (faults.length === 0) {
      if (compared === 0) return EXIT.passed;
      terminal.print([green(`Weights match ${measure} (${plural(compared, 'step')})`)]);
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
  const usual = settingsOf(flags);
  const settings = { ...usual, play: { ...usual.play, messageWeights: true } };
  return withFigures(settings, ({ report }, terminal) => {
    const { palette } = terminal;
    const contracts = contractWeightTables(report, palette);
    if (contracts.length > 0)
      terminal.print([
        '',
        'Ref time of each contract, with the calls that it makes:',
        ...contracts,
      ]);
    terminal.print(['', 'Whole steps:', '', ...weightTable(report, palette)]);
    return EXIT.passed;
  });
}
