import type { Hex } from '../../base/bytes';
import type { BundlerEvent } from '../../bundler/types';
import type { Names } from '../../devnet/names';
import type { UserOperation } from '../../userop/operation';
import { operationEnding, operationStep, rejection, type Written } from './steps';
import type { Entry } from './timeline';

interface BundleEntry extends Entry {
  /** What became of each operation, by its label. */
  ops: Record<string, Written>;
}

/** The steps since the start, or since the last restored snapshot. */
export class Take {
  readonly entries: Entry[] = [];
  readonly #held = new Map<Hex, string>();
  readonly #sent = new WeakMap<UserOperation, { step: Written; hash: Hex }>();
  #count = 0;
  #bundle: BundleEntry | undefined;
  #isBundling = false;
  #isSubmitted = false;
  /** Operations that were dropped between two bundles are reported by the next. */
  #endedBetween: BundleEntry['ops'] = {};

  constructor(private readonly names: Names) {}

  follow(event: BundlerEvent): void {
    if (event.type === 'received') this.#receive(event.op, event.hash);
    if (event.type === 'refused' && event.during === 'send') {
      this.#refuse(event.op, rejection(event.refusal));
    }
    if (event.type === 'refused' && event.during === 'bundle') this.#startBundle();
    if (event.type === 'status') {
      if (event.status.status === 'submitted') {
        this.#startBundle();
        this.#isSubmitted = true;
      }
      const ending = operationEnding(event.status);
      if (ending) this.#end(event.status.hash, ending, 'receipt' in event.status);
    }
    if (event.type === 'bundle') {
      this.#startBundle().timestamp = event.bundle.timestamp;
      this.#isBundling = this.#isSubmitted = false;
    }
  }

  #receive(op: UserOperation, hash: Hex): void {
    if (this.#held.has(hash)) return;
    const label = `op${++this.#count}`;
    const { op: sender, ...fields } = operationStep(op, this.names);
    const step = { op: sender, as: label, hold: true, ...fields };
    this.#held.set(hash, label);
    this.#sent.set(op, { step, hash });
    this.entries.push({ steps: [step] });
    // An attempt that dropped everything ends without a bundle.
    if (!this.#isSubmitted) this.#isBundling = false;
  }

  #refuse(op: UserOperation, expect: Written): void {
    const sent = this.#sent.get(op);
    if (!sent) return;
    this.#held.delete(sent.hash);
    Object.assign(sent.step, { as: undefined, hold: undefined, expect });
  }

  #startBundle(): BundleEntry {
    if (this.#isBundling && this.#bundle) return this.#bundle;
    const ops = this.#endedBetween;
    this.#endedBetween = {};
    this.#isBundling = true;
    this.#bundle = { steps: [{ bundle: 'once', expect: { ops } }], ops };
    this.entries.push(this.#bundle);
    return this.#bundle;
  }

  #end(hash: Hex, ending: Written, wasMined: boolean): void {
    const label = this.#held.get(hash);
    if (label === undefined) return;
    this.#held.delete(hash);
    const ops =
      (wasMined || this.#isBundling ? this.#bundle?.ops : undefined) ?? this.#endedBetween;
    ops[label] = ending;
  }
}
