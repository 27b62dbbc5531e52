import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { SourceLine, StepResult } from '../../scenario/result';
import type { Report } from '../report';
import { stepTitle } from '../words';

export const FIGURES = ['refTime', 'proofSize', 'storageDeposit'] as const;
export type Figure = (typeof FIGURES)[number];
export type Figures = Record<Figure, bigint>;

/** One step's figures. Its names hold no line number, so editing other lines leaves it alone. */
export interface Entry {
  /** Absolute. */
  path: string;
  scenario: string;
  step: string;
  figures: Figures;
  /** Known only for a step that was just played. */
  place?: SourceLine;
}

export type Snapshot = readonly Entry[];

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

function named({ scenarios }: Report): { path: string; scenario: string; steps?: StepResult[] }[] {
  const unique = numbering();
  return scenarios.map(({ file, name, status, steps }) => ({
    path: resolve(file),
    scenario: unique(name, file),
    ...(status === 'passed' && { steps }),
  }));
}

/** Every step that ran something on chain, in the scenarios that passed. */
export function snapshotOf(report: Report): Snapshot {
  return named(report).flatMap(({ path, scenario, steps = [] }) => {
    const unique = numbering();
    return steps.filter(hasWeight).map((step) => ({
      path,
      scenario,
      step: unique(stepTitle(step)),
      figures: figuresOf(step),
      place: { file: step.file, line: step.line },
    }));
  });
}

/**
 * Parts a snapshot into what a run speaks for and what it does not. It speaks for the scenarios
 * that it played, and for those that it shows to be gone, but not for skipped or unselected ones.
 */
export function split(
  snapshot: Snapshot,
  report: Report,
  isFiltered: boolean,
): Record<'inside' | 'outside', Snapshot> {
  const run = named(report);
  const paths = new Set(run.map(({ path }) => path));
  const played = new Map(run.map(({ path, scenario, steps }) => [`${path}\0${scenario}`, !!steps]));
  const isInside = ({ path, scenario }: Entry): boolean =>
    played.get(`${path}\0${scenario}`) ?? (!isFiltered && (paths.has(path) || !existsSync(path)));
  return { inside: snapshot.filter(isInside), outside: snapshot.filter((one) => !isInside(one)) };
}
