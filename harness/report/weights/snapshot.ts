import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ScenarioResult, SourceLine, StepResult } from '../../scenario/result';
import type { Report } from '../report';
import { stepTitle } from '../words';
import { shippedCode, type ShippedCode } from './shipped';

export const FIGURES = ['refTime', 'proofSize', 'storageDeposit'] as const;
export type Figure = (typeof FIGURES)[number];
export type Figures = Record<Figure, bigint>;

/** One step's figures. Its names hold no line number, so editing other lines leaves it alone. */
export interface WeightEntry {
  /** Absolute. */
  path: string;
  scenario: string;
  step: string;
  figures: Figures;
  /** What this package shipped when they were measured. */
  shipped: () => ShippedCode;
  /** Known only for a step that was just played. */
  place?: SourceLine;
}

export type WeightSnapshot = readonly WeightEntry[];

export function figuresOf({ weight, storageDeposit = '0' }: StepResult): Figures {
  return {
    refTime: BigInt(weight.refTime),
    proofSize: BigInt(weight.proofSize),
    storageDeposit: BigInt(storageDeposit),
  };
}

export function hasWeight({ status, weight }: StepResult): boolean {
  return status === 'passed' && weight.refTime !== '0';
}

/** Tells names apart by `#2`, `#3` and so on, each time that one comes again. */
function numbering(): (name: string, scope?: string) => string {
  const counts = new Map<string, number>();
  const next = (name: string, scope = ''): string => {
    const count = (counts.get(`${scope}\0${name}`) ?? 0) + 1;
    counts.set(`${scope}\0${name}`, count);
    return count === 1 ? name : next(`${name} #${count}`, scope);
  };
  return next;
}

/** Every scenario of the files that a run read, selected or not. */
type Headings = readonly Pick<ScenarioResult, 'index' | 'file' | 'name'>[];

/** Each scenario's name in a snapshot, by its index. A filter must not change who is `#2`. */
export function scenarioKeys(loaded: Headings): Map<number, string> {
  const unique = numbering();
  return new Map(loaded.map(({ index, file, name }) => [index, unique(name, file)]));
}

function named(
  { scenarios }: Report,
  loaded: Headings,
): { path: string; scenario: string; steps?: StepResult[] }[] {
  const keys = scenarioKeys(loaded);
  return scenarios.map(({ index, file, name, status, steps }) => ({
    path: resolve(file),
    scenario: keys.get(index) ?? name,
    ...(status === 'passed' && { steps }),
  }));
}

/** Every step that ran something on chain, in the scenarios that passed. */
export function snapshotOf(report: Report, loaded: Headings = report.scenarios): WeightSnapshot {
  return named(report, loaded).flatMap(({ path, scenario, steps = [] }) => {
    const unique = numbering();
    return steps.filter(hasWeight).map((step) => ({
      path,
      scenario,
      step: unique(stepTitle(step)),
      figures: figuresOf(step),
      shipped: shippedCode,
      place: { file: step.file, line: step.line },
    }));
  });
}

/**
 * Parts a snapshot into what a run speaks for and what it does not. It speaks for the scenarios
 * that it played, and for those that it shows to be gone, but not for skipped or unselected ones.
 */
export function split(
  snapshot: WeightSnapshot,
  report: Report,
  loaded: Headings,
  isFiltered: boolean,
): Record<'inside' | 'outside', WeightSnapshot> {
  const run = named(report, loaded);
  const paths = new Set(run.map(({ path }) => path));
  const played = new Map(run.map(({ path, scenario, steps }) => [`${path}\0${scenario}`, !!steps]));
  const isInside = ({ path, scenario }: WeightEntry): boolean =>
    played.get(`${path}\0${scenario}`) ?? (!isFiltered && (paths.has(path) || !existsSync(path)));
  return { inside: snapshot.filter(isInside), outside: snapshot.filter((one) => !isInside(one)) };
}
