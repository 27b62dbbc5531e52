import { resolve } from 'node:path';
import { loadFixture } from '../../contract/artifact-file';
import type { Move } from '../../report/weights/compare';
import { changedSince, RUNTIME } from '../../report/weights/shipped';
import { scenarioKeys } from '../../report/weights/snapshot';
import { openRunner, type Runner, type Suite, type SuiteEntry } from '../../scenario';
import type { RunSettings } from '../settings';

/** Those of these shipped contracts that a scenario runs. Only coverage knows, so it plays again. */
async function runBy(entry: SuiteEntry, names: string[], runner: Runner): Promise<string[]> {
  if (names.length === 0) return [];
  const { coverage } = await runner.runOne(entry);
  return names.filter((name) => {
    const abi = coverage?.abis[loadFixture(name).codeHash];
    return Object.values({ ...abi?.constructors, ...abi?.messages }).some((calls) => calls > 0);
  });
}

/** Adds to each moved figure the shipped code that its scenario runs and that has since changed. */
export async function withShippedChanges(
  moves: readonly Move[],
  loaded: Suite,
  { devnet, play, backendName }: RunSettings,
  signal: AbortSignal,
): Promise<Move[]> {
  const isEmbedded = backendName === 'embedded';
  // A node is not made to play a scenario twice: its funds may be real.
  const canPlayAgain = isEmbedded || backendName === 'fork';
  const keys = scenarioKeys(loaded);
  const runner = openRunner({ ...play, devnet, coverage: true, signal });
  const known = new Map<SuiteEntry, string[]>();

  async function changesIn(entry: SuiteEntry, changed: string[]): Promise<string[]> {
    const contracts = changed.filter((name) => name !== RUNTIME);
    const hasOurRuntime = isEmbedded && devnet.runtime === undefined;
    return [
      ...(canPlayAgain ? await runBy(entry, contracts, runner) : contracts),
      ...changed.filter((name) => name === RUNTIME && hasOurRuntime),
    ];
  }

  try {
    const explained: Move[] = [];
    for (const move of moves) {
      const { path, scenario } = move.entry;
      const entry = loaded.find(
        ({ file, index }) => keys.get(index) === scenario && resolve(file) === path,
      );
      if (move.kind !== 'moved' || !entry) {
        explained.push(move);
        continue;
      }
      const shippedChanges =
        known.get(entry) ?? (await changesIn(entry, changedSince(move.measuredWith)));
      known.set(entry, shippedChanges);
      explained.push({ ...move, shippedChanges });
    }
    return explained;
  } finally {
    await runner.close();
  }
}
