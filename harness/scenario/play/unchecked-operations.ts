import type { Warning } from '../../base/warning';
import { outcomeOf } from '../../devnet/actions/bundling';
import type { DevnetContext } from '../../devnet/context';
import type { HeldOperation, Outcome } from '../../devnet/outcome';
import type { CallTrace } from '../../trace/call-trace';
import { Mismatch } from '../expect/mismatch';
import type { Step } from '../load/program';
import { locate } from '../load/tree';
import type { StepResult } from '../result';
import { showEnding } from '../show';
import { warningAt } from '../warnings';
import type { Deadlines } from './deadline';
import { whyItWouldFail } from './left-in-pool';
import { traceOf } from './outcome-trace';

/** The step that held an operation. */
interface Holder {
  readonly step: Step;
  readonly result: StepResult;
}

/**
 * A held operation may be bundled by another `op` or by the bundler itself, or be dropped. If it
 * fails so, and no later `bundle` step expects that, the scenario fails at its end. One that is
 * never bundled, and would fail if it were, gives a warning.
 */
export class UncheckedOperations {
  readonly #holders = new Map<HeldOperation, Holder>();
  readonly #failed = new Map<HeldOperation, { outcome: Outcome; trace?: CallTrace }>();
  /** Why each would have failed, of those that were pooled at a restore or at the end. */
  readonly #wouldFail = new Map<HeldOperation, string>();
  /** Those that are known to have left the pool. */
  readonly #ended = new Set<HeldOperation>();
  #before: readonly HeldOperation[] = [];

  constructor(
    private readonly devnet: DevnetContext,
    private readonly deadlines: Deadlines,
  ) {}

  /** Call it before every step. A restore erases what became of operations, so that is noted first. */
  async before(step: Step): Promise<void> {
    if (step.type.kind !== 'restore') return;
    await this.#collect(undefined);
    await this.#tryPooled();
  }

  /** Call it after every step that passed. */
  async after(holder: Holder, outcome: Outcome | undefined): Promise<void> {
    const { held } = this.devnet;
    const { kind } = holder.step.type;
    const last = held.at(-1);
    if (kind === 'op' && last && held !== this.#before) this.#holders.set(last, holder);
    if (kind === 'op' && outcome?.fee) await this.#collect(outcome);
    if (kind === 'bundle') {
      const staying = new Set(held);
      for (const judged of this.#before) {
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
    const holder = operation && this.#holders.get(operation);
    if (!failed || !holder) return;
    const { outcome, ...traced } = failed;
    Object.assign(holder.result, { status: 'failed' }, traced);
    const fate =
      outcome.status === 'rejected'
        ? 'was dropped from the pool'
        : `${outcome.status} once it was bundled`;
    const mismatch = new Mismatch(`${operation.action.name} ${fate}`, {
      path: [],
      expected: 'succeeded',
      actual: showEnding(outcome, this.devnet.names),
      reason: outcome.reason,
      hint: 'To expect that, label it with "as", and name it in "expect.ops" of a later "bundle" step. "bundle: none" checks it without sending a bundle.',
    });
    throw locate(mismatch, holder.step.tree);
  }

  /** Of the operations that no step bundled, and that would have failed. Ask after `finish`. */
  async warnings(): Promise<Warning[]> {
    await this.#tryPooled();
    return [...this.#wouldFail].flatMap(([operation, reason]) => {
      const holder = this.#holders.get(operation);
      if (!holder || this.#ended.has(operation)) return [];
      const message = `${operation.action.name} is never bundled, and would fail: ${reason.replace(/\.$/, '')}. Add a "bundle" step that checks it.`;
      return [warningAt(holder.step.tree, 'left-in-pool', message)];
    });
  }

  async #tryPooled(): Promise<void> {
    const { devnet } = this;
    for (const operation of devnet.held) {
      const { sent } = operation;
      if (!sent || this.#ended.has(operation)) continue;
      if (devnet.bundler.status(sent.hash)?.status !== 'pending') {
        this.#ended.add(operation);
        continue;
      }
      const reason = await this.deadlines.run(() => whyItWouldFail(devnet, sent));
      if (reason === undefined) this.#wouldFail.delete(operation);
      else this.#wouldFail.set(operation, reason);
    }
  }

  /** `bundling` is the outcome of the step that has just sent a bundle, whose trace is theirs too. */
  async #collect(bundling: Outcome | undefined): Promise<void> {
    const { devnet } = this;
    if (devnet.held.length > 0) await devnet.bundler.sync();
    for (const operation of devnet.held) {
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
