// What the `weights` commands do with the figures of a suite that was played.

import { EXIT } from '../base/exit-code';
import { exitCodeOfReport, type Report } from '../report/report';
import { compareSnapshots, type Move } from '../report/weights/compare';
import { snapshotOf, split, type WeightSnapshot } from '../report/weights/snapshot';
import { writeSnapshot } from '../report/weights/snapshot-file';
import { withShippedChanges } from './contracts/shipped-changes';
import type { PlayedSuite } from './play-suite';
import type { RunSettings } from './settings';

export function withWeightWarnings({ report, loaded }: PlayedSuite): Report {
  if (!hasFigures(report) || snapshotOf(report, loaded).length > 0) return report;
  const message =
    'No step that passed ran anything on chain, so there are no weights. Check the paths and filters.';
  return { ...report, warnings: [...report.warnings, { code: 'no-weights', message }] };
}

/** Only the figures of a suite that passes are used. */
export function hasFigures(report: Report): boolean {
  return exitCodeOfReport({ ...report, strict: false }) === EXIT.passed;
}

function isFiltered({ selection }: RunSettings): boolean {
  return selection.grep !== undefined || selection.tags !== undefined;
}

/** Writes the figures to a file that held `before`. Those of scenarios that did not play are kept. */
export function updateSnapshot(
  file: string,
  before: WeightSnapshot,
  { report, loaded }: PlayedSuite,
  settings: RunSettings,
): { written: number; kept: number } {
  const { outside } = split(before, report, loaded, isFiltered(settings));
  const now = snapshotOf(report, loaded);
  writeSnapshot(file, [...outside, ...now]);
  return { written: now.length, kept: outside.length };
}

/** How the figures differ from a snapshot, and the number of steps that were compared. */
export async function checkSnapshot(
  before: WeightSnapshot,
  { report, loaded }: PlayedSuite,
  {
    settings,
    tolerance,
    signal,
  }: { settings: RunSettings; tolerance: number; signal: AbortSignal },
): Promise<{ moves: Move[]; compared: number }> {
  const now = snapshotOf(report, loaded);
  const { inside } = split(before, report, loaded, isFiltered(settings));
  const found = compareSnapshots(inside, now, tolerance);
  return { moves: await withShippedChanges(found, loaded, settings, signal), compared: now.length };
}
