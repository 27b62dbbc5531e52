import { isDeepStrictEqual } from 'node:util';
import type { Hex } from '../base/bytes';
import type { Refusal } from '../bundler/refusal';
import type { BundlerEvent, OperationStatus } from '../bundler/types';
import type { Chain, ChainState } from '../chain/chain';
import type { Names } from '../devnet/names';
import type { UserOperation } from '../protocol/operation';
import { operationEnding, roughEnding } from './operation-ending';
import type { Entry } from './scenario-file';
import { estimateStep, operationStep, rejection, type Written } from './steps';

interface BundleEntry extends Entry {
  /** What became of each operation, by its label. */
  ops: Record<string, Written>;
}

/** An operation that has a step, and whose ending is not known yet. */
interface OpenOperation {
  op: UserOperation;
  label: string;
  step: Written;
  /** As it was when the operation arrived, which is when a replay finds its callees' code. */
  state: Promise<ChainState | undefined>;
  /** The attempt that was under way when it entered the pool, if one was. */
  pooledDuring?: Attempt | undefined;
  isPooled?: boolean;
}

/** One attempt of the bundler. It gets a step once it has done something. */
interface Attempt {
  entry?: BundleEntry;
}

/** The steps since a saved devnet. */
export class RecordedSteps {
  readonly entries: Entry[] = [];
  readonly #open = new Map<Hex, OpenOperation>();
  #count = 0;
  /** The one that is under way. */
  #attempt: Attempt | undefined;
  /** The last step for operations that ended outside any attempt, as when they are evicted. */
  #aside: BundleEntry | undefined;

  /** `names` are those of the saved devnet: a replay knows no others. */
  constructor(
    public names: Names,
    private readonly chain: Chain,
    /** Takes work that has yet to complete a step. */
    private readonly onReading: (work: Promise<unknown>) => void,
  ) {}

  follow(event: BundlerEvent): void {
    if (event.type === 'received') this.#receive(event.op, event.hash);
    if (event.type === 'refused' && event.during === 'send') {
      this.#refuse(event.op, rejection(event.refusal));
    }
    // No step can lay state overrides over an estimate.
    if (event.type === 'refused' && event.during === 'estimate' && !event.overridden) {
      this.#failEstimate(event.op, event.refusal);
    }
    if (event.type === 'attempt') {
      if (event.isOver) this.#putLatecomersAfterBundle();
      this.#attempt = event.isOver ? undefined : {};
    }
    if (event.type === 'status') this.#follow(event.status);
    if (event.type === 'bundle' && this.#attempt?.entry) {
      this.#attempt.entry.timestamp = event.bundle.timestamp;
    }
  }

  #receive(op: UserOperation, hash: Hex): void {
    if (this.#open.has(hash)) return;
    const label = `op${++this.#count}`;
    const { op: sender, ...fields } = operationStep(op, this.names);
    const step = { op: sender, as: label, hold: true, ...fields };
    const state = this.chain.state().catch(() => undefined);
    this.#open.set(hash, { op, label, step, state });
    this.entries.push({ steps: [step] });
  }

  #failEstimate(op: UserOperation, refusal: Refusal): void {
    const steps = [estimateStep(op, refusal, this.names)];
    // A wallet asks again whenever its user changes anything.
    if (!isDeepStrictEqual(steps, this.entries.at(-1)?.steps)) this.entries.push({ steps });
  }

  #refuse(op: UserOperation, expect: Written): void {
    // By identity: a copy of a pooled operation has its hash, and is refused while that one stays.
    const [hash, open] = [...this.#open].find(([, other]) => other.op === op) ?? [];
    if (!hash || !open) return;
    this.#open.delete(hash);
    Object.assign(open.step, { as: undefined, hold: undefined, expect });
  }

  #follow(status: OperationStatus): void {
    const open = this.#open.get(status.hash);
    if (open && !open.isPooled)
      Object.assign(open, { isPooled: true, pooledDuring: this.#attempt });
    const ending = roughEnding(status);
    if (!ending && status.status !== 'submitted') return;
    const attempt = this.#attempt && (this.#attempt.entry ??= this.#addBundle('once'));
    if (!ending || !open) return;
    this.#open.delete(status.hash);
    const { ops } = attempt ?? this.#entryAside();
    ops[open.label] = ending;
    this.onReading(
      open.state.then(async (state) => {
        if (state)
          ops[open.label] = (await operationEnding(status, { names: this.names, state })) ?? ending;
      }),
    );
  }

  /**
   * An operation may arrive after the bundler has chosen a bundle, and before it sends it. A replay
   * would bundle that one too, unless its step comes after the bundle's.
   */
  #putLatecomersAfterBundle(): void {
    const attempt = this.#attempt;
    if (!attempt?.entry) return;
    const late = [...this.#open.values()]
      .filter(({ isPooled, pooledDuring }) => !isPooled || pooledDuring === attempt)
      .map(({ step }) => step);
    for (const step of late.reverse()) {
      const from = this.entries.findLastIndex(({ steps }) => steps[0] === step);
      const bundle = this.entries.lastIndexOf(attempt.entry);
      if (from < bundle) this.entries.splice(bundle, 0, ...this.entries.splice(from, 1));
    }
  }

  /** Those that end together share a step, which holds any that it does not name to success. */
  #entryAside(): BundleEntry {
    const last = this.#aside === this.entries.at(-1) ? this.#aside : undefined;
    return last ?? (this.#aside = this.#addBundle('none'));
  }

  #addBundle(bundle: 'once' | 'none'): BundleEntry {
    const ops = {};
    const entry = { steps: [{ bundle, expect: { ops } }], ops };
    this.entries.push(entry);
    return entry;
  }
}
