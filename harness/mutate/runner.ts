import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Hex } from '../base/bytes';
import { EnvironmentError, Interruption } from '../base/errors';
import { Queue } from '../base/queue';
import { withCode, type Artifact } from '../contract/artifact';
import { withSubstitutes } from '../contract/artifact-file';
import { SetUpError } from '../devnet/outcome';
import type { RunSettings } from '../runner/settings';
import { openRunner, type Runner, type SuiteEntry } from '../scenario';
import { failureOf } from '../scenario/failure';
import type { FuzzSettings } from '../scenario/fuzz/settings';
import { DEFAULT_STEP_TIMEOUT_MS } from '../scenario/limits';
import { resultOf } from '../scenario/play/scenario-result';
import type { ScenarioResult } from '../scenario/result';
import type { SourceContract } from './plan';

/** Contracts with other code than their artifacts'. */
export class Substitutes {
  readonly artifacts = new Map<Hex, Artifact>();

  constructor(codes: Iterable<readonly [SourceContract, Uint8Array]>) {
    for (const [{ artifact }, code] of codes) {
      this.artifacts.set(artifact.codeHash, withCode(artifact, code));
    }
  }
}

/** Plays scenarios with other code, one at a time whichever job asks. */
export class MutantRunner {
  readonly #queue = new Queue();
  readonly #scratch = mkdtempSync(join(tmpdir(), 'aa-devnet-mutate-'));
  readonly #removeScratch = (): void => rmSync(this.#scratch, { recursive: true, force: true });
  #current: { substitutes: Substitutes; runner: Runner } | undefined;

  constructor(
    private readonly settings: RunSettings,
    private readonly signal: AbortSignal,
  ) {
    process.once('exit', this.#removeScratch);
  }

  /** No step may take longer than `limitMs`, or than the user allows. */
  play(entry: SuiteEntry, substitutes: Substitutes, limitMs = Infinity): Promise<ScenarioResult> {
    const allowed = this.settings.play.stepTimeoutMs ?? DEFAULT_STEP_TIMEOUT_MS;
    const stepTimeoutMs = Math.min(limitMs, allowed);
    return this.#queue.run(async () => {
      const runner = await this.#runnerFor(substitutes);
      const result = await withSubstitutes(substitutes.artifacts, () =>
        runner.runOne(entry, { stepTimeoutMs }),
      ).catch((error: unknown) => {
        // A mutant of the EntryPoint can keep the chain from being set up.
        if (!(error instanceof EnvironmentError && error.cause instanceof SetUpError)) throw error;
        return resultOf(entry, { status: 'failed', failure: failureOf(error, entry) });
      });
      if (this.signal.aborted) throw new Interruption();
      return result;
    });
  }

  async close(): Promise<void> {
    await this.#queue.run(() => this.#current?.runner.close());
    process.off('exit', this.#removeScratch);
    this.#removeScratch();
  }

  /** What a `fuzz` step finds in a mutant is not the user's bug, so it is not written to the project. */
  #fuzzSettings(): FuzzSettings {
    const { fuzz } = this.settings.play;
    const corpus = join(this.#scratch, 'corpus');
    // Each mutant starts from the user's corpus, and not from what the mutant before it added.
    rmSync(corpus, { recursive: true, force: true });
    if (fuzz?.corpus !== undefined && existsSync(fuzz.corpus)) {
      cpSync(fuzz.corpus, corpus, { recursive: true, dereference: true });
    }
    const counterexampleDir = join(this.#scratch, 'counterexamples');
    return { ...fuzz, corpus: fuzz?.corpus && corpus, counterexampleDir };
  }

  /** A chain keeps the set-up that scenarios share, so other code needs another chain. */
  async #runnerFor(substitutes: Substitutes): Promise<Runner> {
    if (this.#current?.substitutes !== substitutes) {
      await this.#current?.runner.close();
      const { devnet, play } = this.settings;
      const fuzz = this.#fuzzSettings();
      const options = {
        ...play,
        fuzz,
        coverage: false,
        trace: false,
        build: false,
        devnet,
        signal: this.signal,
      };
      this.#current = { substitutes, runner: openRunner(options) };
    }
    return this.#current.runner;
  }
}
