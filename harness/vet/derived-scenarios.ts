// Plays the scenarios that are made from a user's: to reach a state for the checks, and to
// confirm a suspicion.

import { rmSync } from 'node:fs';
import { join, parse } from 'node:path';
import { displayPath } from '../base/display-path';
import { Interruption } from '../base/errors';
import { writeWhole } from '../base/output-file';
import type { DevnetProvider } from '../devnet/provider';
import { loadSuite } from '../scenario';
import { writeScenario } from '../scenario/fuzz/counterexample';
import { type Preamble, preambleWith } from '../scenario/fuzz/preamble';
import { saveCounterexample } from '../scenario/fuzz/run-fuzz';
import { stepsOf } from '../scenario/load/program';
import type { Scenario } from '../scenario/load/scenario';
import { child, children } from '../scenario/load/tree';
import type { PlayOptions } from '../scenario/play/options';
import { play } from '../scenario/play/play';
import { needsOfScenario } from '../scenario/play/set-up';
import type { ScenarioResult } from '../scenario/result';
import { type Stranger, type Suspicion, VetContext } from './context';

const STRANGERS_BALANCE = '1000000 UNIT';

export interface DerivedScenarioOptions {
  readonly play: PlayOptions;
  /** The folder for the scenarios that only reach a state. */
  readonly scratch: string;
  /** The folder for the scenarios of findings. */
  readonly folder: string;
}

function strangerIn({ declarations, program }: Scenario): Stranger {
  const taken = [
    ...declarations.map(({ name }) => name),
    ...stepsOf(program).map(({ label }) => label),
  ];
  let key = 'stranger';
  for (
    let number = 2;
    taken.some((name) => name.startsWith(key) && /^(Wallet2?)?$/.test(name.slice(key.length)));
    number++
  )
    key = `stranger${number}`;
  return { key, wallets: [`${key}Wallet`, `${key}Wallet2`] };
}

export class DerivedScenarios {
  readonly #stranger: Stranger;

  constructor(
    private readonly scenario: Scenario,
    private readonly provider: DevnetProvider,
    private readonly options: DerivedScenarioOptions,
  ) {
    this.#stranger = strangerIn(scenario);
  }

  /** The state after the first `count` steps, or why it was not reached. Earlier contexts become invalid. */
  async after(count: number): Promise<VetContext | string> {
    const { scratch: folder } = this.options;
    const preamble = this.#preamble(count);
    const file = join(folder, 'set-up.yaml');
    writeWhole(file, writeScenario({ preamble, folder, name: 'set-up', origin: '' }, []).text);
    const { result, devnet } = await this.#play(file);
    if (devnet && result?.status === 'passed')
      return new VetContext(devnet, this.#stranger, preamble);
    return result?.failure?.message ?? result?.skipReason ?? 'it did not run';
  }

  /**
   * Writes a suspicion's scenario, and gives its path if it fails at its last step.
   * Earlier contexts become invalid.
   */
  async confirm(suspicion: Suspicion, title: string): Promise<string | undefined> {
    const { folder } = this.options;
    const { path, name: source } = this.scenario.tree.file;
    const { preamble, steps, happened } = suspicion;
    const origin = `Found by vetting ${source}. ${happened}`;
    const { text, lastActionLine } = writeScenario(
      { preamble, folder, name: title, origin },
      steps.map((step) => [step]),
    );
    const stem = `${parse(path).name}-${title}`.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-/, '');
    const { file, isNew } = saveCounterexample(folder, stem, text);
    let isConfirmed = false;
    try {
      const { result } = await this.#play(file);
      const failed = result?.steps.find(({ status }) => status === 'failed');
      isConfirmed =
        result?.failure?.kind === 'expectation' && (failed?.line ?? 0) >= lastActionLine;
    } finally {
      if (!isConfirmed && isNew) rmSync(file, { force: true });
    }
    return isConfirmed ? displayPath(file) : undefined;
  }

  #preamble(count: number): Preamble {
    const { scenario } = this;
    const { key, wallets } = this.#stranger;
    const own = preambleWith(scenario, children(child(scenario.tree, 'steps')).slice(0, count));
    const wallet = { kind: 'simple', owner: key, deployed: true };
    return {
      ...own,
      heading: {
        ...own.heading,
        keys: { ...(own.heading.keys as object), [key]: {} },
        accounts: {
          ...(own.heading.accounts as object),
          ...Object.fromEntries(wallets.map((name) => [name, wallet])),
        },
      },
      steps: [...own.steps, { set: { balance: { [key]: STRANGERS_BALANCE } } }],
    };
  }

  async #play(file: string): Promise<{ result?: ScenarioResult; devnet?: VetContext['devnet'] }> {
    const [entry] = loadSuite([file]);
    if (!entry) return {};
    const devnet = await this.provider.fresh(
      'scenario' in entry ? needsOfScenario(entry.scenario) : [],
    );
    const result = await play(entry, devnet, { ...this.options.play, isSetUp: true });
    if (this.options.play.signal?.aborted) throw new Interruption();
    return { result, devnet };
  }
}
