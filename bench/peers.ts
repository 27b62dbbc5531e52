// The comparisons with Chopsticks and with the real node.

import { messageOf } from '../harness/base/errors';
import { findNodeBinary } from '../harness/launch/binary';
import type { RunningNode } from '../harness/launch/lifecycle';
import { startNode } from '../harness/launch/open-chain';
import { loadSuite } from '../harness/scenario';
import { stepsOf } from '../harness/scenario/load/program';
import type { RunResult } from '../harness/scenario/result';
import { eventName } from '../scripts/parity/steps';
import { inRounds, ratiosOf, showTime, type Row } from './figures';
import { requireSame, timeRun } from './processes';
import { chopsticksSide, embeddedSide, nodeSide, type TransferSide } from './transfer-sides';

/** V8 optimises the runtime while it runs. */
const WARM_UP_ROUNDS = 2;
/** Each side is timed for this long in each round. */
const SPELL_MS = 1000;

/** Why there is no real node to measure, if there is none. */
function lackOfNode(): string | undefined {
  try {
    findNodeBinary();
    return undefined;
  } catch (error) {
    return `not run: ${messageOf(error)}`;
  }
}

const launch = (): Promise<RunningNode> =>
  startNode('binary', { runtime: process.env.AA_DEVNET_NODE_RUNTIME || undefined });

async function timeEach(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  let count = 0;
  for (; count < 3 || performance.now() - start < SPELL_MS; count++) await work();
  return (performance.now() - start) / count;
}

async function* against(name: string, peer: TransferSide, rounds: number): AsyncIterable<Row> {
  const ours = await embeddedSide();
  for (const [method, work] of [
    ['dryRun', 'dry run'],
    ['mine', 'mined'],
  ] as const) {
    requireSame(`a transfer, ${work}`, {
      ours: await ours[method](),
      [name]: await peer[method](),
    });
    const sides = { ours: () => timeEach(ours[method]), theirs: () => timeEach(peer[method]) };
    await inRounds(WARM_UP_ROUNDS, sides);
    const times = await inRounds(rounds, sides);
    yield {
      work: `A token transfer, ${work}, against ${name}`,
      measured: `${showTime(times.ours)}; ${name} ${showTime(times.theirs)}`,
      ratios: ratiosOf(times.theirs, times.ours),
      ...(name === 'Chopsticks' && { target: { atLeast: 100 } }),
    };
  }
  await Promise.all([ours.close(), peer.close()]);
}

export async function* transfer(rounds: number): AsyncIterable<Row> {
  yield* against('Chopsticks', await chopsticksSide(), rounds);
  const lack = lackOfNode();
  if (lack) {
    yield { work: 'A token transfer, against the node', measured: lack };
    return;
  }
  const node = await launch();
  try {
    yield* against('the node', await nodeSide(node.url), rounds);
  } finally {
    await node.stop();
  }
}

/** The files of the shipped suite that both can play, without the pairing checks. */
function commonFiles(): string[] {
  const suite = loadSuite(['scenarios']);
  const unfit = suite.filter(
    (entry) =>
      !('scenario' in entry) ||
      entry.tags.includes('pairing') ||
      entry.scenario.chains !== undefined ||
      stepsOf(entry.scenario.program).some(({ needs }) => needs),
  );
  const files = new Set(suite.map(({ file }) => file));
  for (const { file } of unfit) files.delete(file);
  return [...files];
}

export async function* suite(rounds: number): AsyncIterable<Row> {
  const work = 'The shipped suite, without pairings, against the node';
  const target = { atLeast: 10 };
  const lack = lackOfNode();
  if (lack) {
    yield { work, measured: lack, target };
    return;
  }

  const files = commonFiles();
  const onNode = await launch().then((node) =>
    timeRun(...files, '--backend', node.url).finally(node.stop),
  );
  // The node's runtime lacks our own pallet, so it skips a scenario that we play all the same.
  const played = onNode.report.scenarios.filter(({ status }) => status !== 'skipped');
  const outcomes = ({ scenarios }: RunResult): unknown =>
    scenarios
      .filter(({ index }) => played.some((other) => other.index === index))
      .map(({ status, steps }) => [status, steps.map(({ events }) => events.map(eventName))]);
  const { ours } = await inRounds(rounds, {
    async ours() {
      const { milliseconds, report } = await timeRun(...files);
      requireSame('the suite', { ours: outcomes(report), node: outcomes(onNode.report) });
      return milliseconds;
    },
  });
  yield {
    work,
    measured: `${played.length} scenarios: ${showTime(ours)}; the node ${showTime([onNode.milliseconds])}`,
    ratios: ours.map((time) => onNode.milliseconds / time),
    target,
  };
}
