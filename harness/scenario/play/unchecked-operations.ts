import type { Warning } from '../../base/warning';
import { outcomeOf } from '../../devnet/actions/bundling';
import type { Outcome } from '../../devnet/outcome';
import type { CallTrace } from '../../trace/call-trace';
import { Mismatch } from '../expect/mismatch';
import type { Step } from '../load/program';
import { locate } from '../load/tree';
import type { StepResult } from '../result';
import { showEnding } from '../show';
import { listHeld, type Held, type HeldOperation } from '../steps/held';
import type { Scene } from '../steps/step';
import { warningAt } from '../warnings';
import type { Watch } from './deadline';
import { whyItWouldFail } from './left-in-pool';
import { traceOf } from './trace-and-coverage';

/** The step that held an operation. */
interface Origin {
  readonly step: Step;
  readonly result: StepResult;
}

/**
 * A held operation may be bundled by another `op` or by the bundler itself, or be dropped. If it
 * fails so, and no later `bundle` step expects that, the scenario fails at its end. One that is
 * never bundled, and would fail if it were, gives a warning.
 */
export class UnjudgedOperations {
  readonly #origins = new Map<HeldOperation, Origin>();
  readonly #failed = new Map<HeldOperation, { outcome: Outcome; trace?: CallTrace }>();
  /** Why each would have failed, of those that were pooled at a restore or at the end. */
  readonly #doomed = new Map<HeldOperation, string>();
  /** Those that left the pool by another way. */
  readonly #ended = new Set<HeldOperation>();
  #before: Held;

  constructor(
    private readonly scene: Scene,
    private readonly watch: Watch,
  ) {}

  /** Is told of every step before it runs: a restore takes back what the bundler has dropped. */
  async before(step: Step): Promise<void> {
    if (step.type.kind !== 'restore') return;
    await this.#collect(undefined);
    await this.#tryPooled();
  }

  /** Is told of every step that passed. */
  async after(origin: Origin, outcome: Outcome | undefined): Promise<void> {
    const { held } = this.scene;
    const { kind } = origin.step.type;
    if (kind === 'op' && held && held !== this.#before) this.#origins.set(held.operation, origin);
    if (kind === 'op' && outcome?.fee) await this.#collect(outcome);
    if (kind === 'bundle') {
      const staying = new Set(listHeld(held));
      for (const judged of listHeld(this.#before)) {
        this.#failed.delete(judged);
        if (!staying.has(judged)) this.#ended.add(judged);
      }
    }
    this.#before = held;
  }

  /** Fails the step that held the first one that failed, if there is any. */
  async finish(): Promise<void> {
    await this.#collect(undefined);
    const [operation, failed] = [...this.#failed][0] ?? [];
    const origin = operation && this.#origins.get(operation);
    if (!failed || !origin) return;
    const { outcome, ...traced } = failed;
    Object.assign(origin.result, { status: 'failed' }, traced);
    const fate =
      outcome.status === 'rejected'
        ? 'was dropped from the pool'
        : `${outcome.status} once it was bundled`;
    const mismatch = new Mismatch(`${operation.subject.name} ${fate}`, {
      path: [],
      expected: 'succeeded',
      actual: showEnding(outcome, this.scene.devnet.names),
      reason: outcome.reason,
      hint: 'To expect that, label it with "as", and name it in "expect.ops" of a later "bundle" step. "bundle: none" only judges.',
    });
    throw locate(mismatch, origin.step.tree);
  }

  /** Of the operations that no step bundled, and that would have failed. Ask after `finish`. */
  async warnings(): Promise<Warning[]> {
    await this.#tryPooled();
    return [...this.#doomed].flatMap(([operation, reason]) => {
      const origin = this.#origins.get(operation);
      if (!origin || this.#ended.has(operation)) return [];
      const message = `${operation.subject.name} is never bundled, and would fail: ${reason.replace(/\.$/, '')}. Add a "bundle" step that judges it.`;
      return [warningAt(origin.step.tree, 'left-in-pool', message)];
    });
  }

  async #tryPooled(): Promise<void> {
    const { devnet, held } = this.scene;
    for (const operation of listHeld(held)) {
      const { sent } = operation;
      if (!sent || this.#ended.has(operation)) continue;
      if (devnet.bundler.status(sent.hash)?.status !== 'pending') {
        this.#ended.add(operation);
        continue;
      }
      const reason = await this.watch.over(() => whyItWouldFail(devnet, sent));
      if (reason === undefined) this.#doomed.delete(operation);
      else this.#doomed.set(operation, reason);
    }
  }

  /** `bundling` is the outcome of the step that has just sent a bundle, whose trace is theirs too. */
  async #collect(bundling: Outcome | undefined): Promise<void> {
    const { devnet, held } = this.scene;
    if (held) await devnet.bundler.sync();
    for (const operation of listHeld(held)) {
      const { sent } = operation;
      if (!sent || this.#failed.has(operation)) continue;
      const status = devnet.bundler.status(sent.hash);
      if (status?.status !== 'failed' && status?.status !== 'dropped') continue;
      const outcome = await outcomeOf(devnet, sent);
      if (outcome.replaced) continue;
      // Traced at once: after a restore, its block is gone.
      const traced = await traceOf(status.status === 'failed' ? bundling : undefined);
      this.#failed.set(operation, { outcome, ...traced });
    }
  }
}
