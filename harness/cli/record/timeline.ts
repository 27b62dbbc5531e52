import { Document, isScalar, visit } from 'yaml';
import { BLOCK_TIME_MS } from '../../chain/embedded/embedded-chain';
import type { Written } from './steps';

/** One thing that happened. It keeps its place while its steps are still being worked out. */
export interface Entry {
  steps: Written[];
  /** Of its block, if it mined one. A block without steps only passed time. */
  timestamp?: number;
}

/** A saved devnet, and what was done to it. */
export interface Timeline {
  name: string;
  /** From `saveDevnet`. */
  state: Uint8Array;
  startedAt: number;
  entries: Entry[];
}

/** The first line of every recording. */
export const RECORDING_MARK = '# Recorded by aa-devnet, format 1.';

const PREAMBLE = [
  RECORDING_MARK,
  '# It expects what happened, so it passes. Change an "expect" to what should have happened.',
];
/** A smaller gap is less than a block can move the clock. */
const LEAST_ADVANCE_MS = 10;

/** Each step mines its block a second after the last, and `advance` makes up any more. */
function withClock({ startedAt, entries }: Timeline): Written[] {
  const all: Written[] = [];
  let clock = startedAt;
  let emptyBlocks = { blocks: 0 };
  for (const { steps, timestamp } of entries) {
    const gap = timestamp === undefined ? 0 : timestamp - clock - (steps[0] ? BLOCK_TIME_MS : 0);
    if (steps.length === 0 && gap === BLOCK_TIME_MS) {
      if (all.at(-1)?.advance !== emptyBlocks) all.push({ advance: (emptyBlocks = { blocks: 0 }) });
      emptyBlocks.blocks++;
    } else if (gap >= LEAST_ADVANCE_MS) {
      all.push({ advance: `${gap}ms` });
    }
    if (gap >= LEAST_ADVANCE_MS) clock += gap;
    if (timestamp !== undefined) clock += steps.length * BLOCK_TIME_MS;
    all.push(...steps);
  }
  return all;
}

function toDocument(timeline: Timeline): string {
  const steps = withClock(timeline);
  const document = new Document(
    { name: timeline.name, steps: steps.length > 0 ? steps : [{ check: { pool: { gte: 0 } } }] },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Map(position, map) {
      const isSmall = map.items.length <= 3 && map.items.every(({ value }) => isScalar(value));
      if (isSmall && position === 'value') map.flow = true;
    },
  });
  const state = Buffer.from(timeline.state).toString('base64');
  return [
    document.toString({ lineWidth: 0 }),
    '# The chain, the bundler and the names as they were before the first step.',
    `state: data:;base64,${state}`,
    '',
  ].join('\n');
}

/** A scenario file with a scenario for each timeline. It needs no other file. */
export function toScenarioFile(timelines: readonly Timeline[]): string {
  return `${PREAMBLE.join('\n')}\n${timelines.map(toDocument).join('---\n')}`;
}
