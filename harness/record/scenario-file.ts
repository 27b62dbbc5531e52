import { createHash } from 'node:crypto';
import { Document, isScalar, visit } from 'yaml';
import { parseAddress } from '../base/address';
import { BLOCK_TIME_MS } from '../chain/embedded/embedded-chain';
import { toJson } from '../rpc/protocol';
import type { Written } from './steps';

/** One thing that happened. It keeps its place while its steps are still being worked out. */
export interface Entry {
  steps: Written[];
  /** Of its block, if it mined one. A block without steps only passed time. */
  timestamp?: number;
}

/** A saved devnet, and what was done to it. */
export interface RecordedScenario {
  name: string;
  /** From `saveDevnet`. */
  state: Uint8Array;
  startedAt: number;
  entries: Entry[];
  /** Each step's text as last written, by the step's JSON, since writing YAML is slow. */
  stepTexts?: Map<string, string>;
}

/** The first line of every recording. */
const RECORDING_MARK = '# Recorded by aa-devnet, format 1.';

const ADVICE =
  '# It expects what happened, so it passes. Change an "expect" to what should have happened.';
const PREAMBLE = `${RECORDING_MARK}\n${ADVICE}\n`;
const CHECKSUM_LEAD = '# Checksum, by which --record knows an edited file and leaves it alone: ';
const CHECKSUM = new RegExp(`^${CHECKSUM_LEAD}(\\w+)\\n`, 'm');
/** A scenario must have a step. */
const NO_STEPS = { check: { pool: { gte: 0 } } };
/** A smaller gap is less than a block can move the clock. */
const LEAST_ADVANCE_MS = 10;

/** To impersonate an address takes a second block. */
function blocksOf(steps: readonly Written[]): number {
  return steps.length + steps.filter(({ from }) => parseAddress(String(from))).length;
}

/** Each step mines its block a second after the last, and `advance` makes up any more. */
function withClock({ startedAt, entries }: RecordedScenario): Written[] {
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
    if (timestamp !== undefined) clock += blocksOf(steps) * BLOCK_TIME_MS;
    all.push(...steps);
  }
  return all;
}

function stepText(step: Written): string {
  const document = new Document({ steps: [step] }, { aliasDuplicateObjects: false });
  visit(document, {
    Map(position, map) {
      const isSmall = map.items.length <= 3 && map.items.every(({ value }) => isScalar(value));
      if (isSmall && position === 'value') map.flow = true;
    },
  });
  return document.toString({ lineWidth: 0 }).slice('steps:\n'.length);
}

function toDocument(scenario: RecordedScenario): string {
  const [known, texts] = [scenario.stepTexts, new Map<string, string>()];
  scenario.stepTexts = texts;
  const steps = withClock(scenario);
  const written = (steps.length > 0 ? steps : [NO_STEPS]).map((step) => {
    const json = toJson(step);
    const text = known?.get(json) ?? stepText(step);
    texts.set(json, text);
    return text;
  });
  const state = Buffer.from(scenario.state).toString('base64');
  return [
    `${new Document({ name: scenario.name }).toString({ lineWidth: 0 })}steps:`,
    written.join(''),
    '# The chain, the bundler and the names as they were before the first step. Your own contracts',
    '# run as they are built now; "builds: recorded", or --as-recorded, runs the code that is in here.',
    `state: data:;base64,${state}`,
    '',
  ].join('\n');
}

function checksumOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** What an earlier run recorded. */
export interface EarlierRecording {
  /** Its scenarios, as they were written. */
  readonly text: string;
  readonly scenarios: number;
  readonly steps: number;
  /** A file without a checksum does not count as edited; its text is kept all the same. */
  readonly isEdited: boolean;
}

/** `undefined` if the file is no recording. */
export function readRecording(file: string): EarlierRecording | undefined {
  if (!file.slice(0, 100).includes(RECORDING_MARK)) return undefined;
  const [line = '', checksum] = CHECKSUM.exec(file) ?? [];
  const rest = file.replace(line, '');
  const isEdited = checksum !== undefined && checksum !== checksumOf(rest);
  const text = rest.replace(PREAMBLE, '').replace(/(?<!\n)$/, '\n');
  const steps = text.match(/^ {2}- /gm)?.length ?? 0;
  if (checksum !== undefined && steps === 1 && text.includes(stepText(NO_STEPS))) {
    return { text: '', scenarios: 0, steps: 0, isEdited };
  }
  return { text, scenarios: text.split(/^---$/m).length, steps, isEdited };
}

/** A file of these scenarios, after any earlier ones. It needs no other file. */
export function toScenarioFile(scenarios: readonly RecordedScenario[], earlier = ''): string {
  // A run in which nothing has happened adds nothing.
  const added = earlier ? scenarios.filter((each) => withClock(each).length > 0) : scenarios;
  const body = [...(earlier ? [earlier] : []), ...added.map(toDocument)].join('---\n');
  const checksum = checksumOf(PREAMBLE + body);
  return `${PREAMBLE}${CHECKSUM_LEAD}${checksum}\n${body}`;
}
