import type { StepResult } from '../../scenario/result';
import { groupBy, sortedByKey } from '../group-by';
import type { Report } from '../report';
import { figuresOf, hasWeight, type Figure } from './snapshot';

export interface Spread {
  min: bigint;
  median: bigint;
  max: bigint;
}

export interface MessageWeights extends Record<Figure, Spread> {
  message: string;
  count: number;
}

/** The median of an even number of values is the mean of the middle two. */
export function spreadOf(values: readonly bigint[]): Spread {
  const sorted = values.toSorted((a, b) => Number(a - b));
  const at = (position: number): bigint => sorted[position] ?? 0n;
  const last = sorted.length - 1;
  const median = (at(Math.floor(last / 2)) + at(Math.ceil(last / 2))) / 2n;
  return { min: at(0), median, max: at(last) };
}

function messageOf({ kind, label, message }: StepResult): string {
  if (kind === 'call' || kind === 'query') return message ?? label;
  if (kind === 'transfer' || kind === 'bundle') return kind;
  // An operation's message names each of its calls, of which there may be many.
  const calls = groupBy((message ?? label).split(' + '), (name) => name);
  const counted = [...calls].map(([name, { length }]) =>
    length > 1 ? `${name} ×${length}` : name,
  );
  return `${kind} ${counted.join(' + ')}`;
}

export function weightsByMessage({ scenarios }: Report): MessageWeights[] {
  const steps = scenarios.flatMap(({ steps: own }) => own.filter(hasWeight));
  return sortedByKey(groupBy(steps, messageOf)).map(([message, group]) => {
    const figures = group.map(figuresOf);
    const spread = (figure: Figure): Spread => spreadOf(figures.map((one) => one[figure]));
    return {
      message,
      count: group.length,
      refTime: spread('refTime'),
      proofSize: spread('proofSize'),
      storageDeposit: spread('storageDeposit'),
    };
  });
}
