import type { Chain } from '../../harness/chain/chain';
import { DevnetProvider } from '../../harness/devnet/provider';
import type { Suite } from '../../harness/scenario';
import { play } from '../../harness/scenario/play/play';
import type { EventResult, ScenarioResult, StepResult } from '../../harness/scenario/result';
import { differences } from './differences';

export type Played = ScenarioResult & { lastBlock: number };

/** Plays a suite with salts that are the same in every run. The chain stays open. */
export async function playOn(
  chain: Chain,
  suite: Suite,
  onResult?: (result: ScenarioResult) => void,
): Promise<Played[]> {
  let contexts = 0;
  const provider = new DevnetProvider(
    // So that a scenario which needs a chain of its own is skipped, as on any node.
    { backend: 'binary' },
    () => Promise.resolve(chain),
    () => `parity ${++contexts}`,
  );
  const results: Played[] = [];
  for (const entry of suite) {
    const result = await play(entry, provider, {});
    onResult?.(result);
    results.push({ ...result, lastBlock: (await chain.state()).block.number });
  }
  return results;
}

function exactly(step: StepResult): unknown {
  const { status, outcome, returned, events, operations, weight, storageDeposit, fee } = step;
  return { status, outcome, returned, events, operations, weight, storageDeposit, fee };
}

/** A contract without a name goes by its address, which differs from chain to chain. */
export const eventName = ({ name }: EventResult): string => name.replace(/^5\w{47}\./, 'unnamed.');

/** What does not depend on salts, the clock, or the blocks that came before. */
function verdict({ status, operations, events }: StepResult): unknown {
  const contractEvents = events.map(eventName).filter((name) => !/^[A-Z]/.test(name));
  return { status, operations: operations?.map((each) => each.status), contractEvents };
}

export function stepDifferences(
  node: readonly Played[],
  embedded: readonly Played[],
  how: 'exactly' | 'verdict',
): string[] {
  const view = { exactly, verdict }[how];
  return node.flatMap((theirs, index) => {
    const ours = embedded[index];
    const summary = (result?: Played): unknown => ({
      status: result?.status,
      steps: result?.steps.length,
    });
    return [
      ...differences(`${theirs.file}:${theirs.line}`, summary(theirs), summary(ours)),
      ...theirs.steps.flatMap((step, at) => {
        const other = ours?.steps[at];
        return other ? differences(`${step.file}:${step.line} `, view(step), view(other)) : [];
      }),
    ];
  });
}

/** The median and the largest relative gap in a figure of the steps, in percent. */
export function spreadOf(
  node: readonly Played[],
  embedded: readonly Played[],
  figure: (step: StepResult) => string | undefined,
): string {
  const gaps = node
    .flatMap(({ status, steps }, index) =>
      (status === 'passed' ? steps : []).flatMap((step, at) => {
        const other = embedded[index]?.steps[at];
        const [a, b] = [Number(figure(step) ?? 0), Number((other && figure(other)) ?? 0)];
        const gap = (100 * Math.abs(a - b)) / Math.max(Math.abs(a), Math.abs(b));
        return a === 0 && b === 0 ? [] : [{ gap, place: `${step.file}:${step.line}` }];
      }),
    )
    .sort((a, b) => a.gap - b.gap);
  const [median, largest] = [gaps[gaps.length >> 1], gaps.at(-1)];
  if (!median || !largest) return 'none';
  const where = largest.gap > 0 ? ` (${largest.place})` : '';
  return `median ${median.gap.toFixed(3)}%, largest ${largest.gap.toFixed(3)}%${where}`;
}
