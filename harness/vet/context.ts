// A devnet in the state after some of a scenario's steps, with a stranger on it. It knows the
// scenario that leads to that state, so whatever is found on it can be written down.

import type { DevnetContext } from '../devnet/context';
import type { Devnet, OpOptions } from '../devnet/devnet';
import { devnetOn } from '../devnet/methods';
import type { Outcome } from '../devnet/outcome';
import type { WrittenStep } from '../fuzz/plan';
import type { Preamble } from '../scenario/fuzz/preamble';
import type { CheckName } from './catalog';

/** Names of a key and of two simple accounts of it, which the scenario has given nothing. */
export interface Stranger {
  readonly key: string;
  readonly wallets: readonly [string, string];
}

/** What seems to be wrong. It is a finding once its scenario has failed at the last of `steps`. */
export interface Suspicion {
  readonly happened: string;
  readonly preamble: Preamble;
  readonly steps: readonly WrittenStep[];
}

export interface CheckOutcome {
  readonly check: CheckName;
  /** Why the check could not run. */
  readonly skipped?: string;
  readonly suspicion?: Suspicion | undefined;
}

export type OperationStep = OpOptions & { op: string };

export class VetContext {
  readonly api: Devnet;

  constructor(
    readonly devnet: DevnetContext,
    readonly stranger: Stranger,
    private preamble: Preamble,
  ) {
    this.api = devnetOn(devnet);
  }

  get setsBundler(): boolean {
    return 'bundler' in this.preamble.heading;
  }

  get earlierSteps(): readonly WrittenStep[] {
    return this.preamble.steps;
  }

  /** Whatever `work` does is undone afterwards. */
  async aside<Result>(work: () => Promise<Result>): Promise<Result> {
    const [snapshot, { preamble }] = [await this.devnet.snapshot(), this];
    try {
      return await work();
    } finally {
      await snapshot.restore();
      this.preamble = preamble;
    }
  }

  /** Takes an `op`, `call`, `tx` or `transfer` step, and tells whether it succeeded. If not, it is undone. */
  async arrange(step: WrittenStep): Promise<boolean> {
    const snapshot = await this.devnet.snapshot();
    const hasSucceeded = (await this.#take(step)).status === 'succeeded';
    if (hasSucceeded) this.preamble = { ...this.preamble, steps: [...this.preamble.steps, step] };
    else await snapshot.restore();
    return hasSucceeded;
  }

  /** How a step would end. */
  attempt(step: WrittenStep): Promise<Outcome> {
    return this.aside(() => this.#take(step));
  }

  suspect(happened: string, ...steps: WrittenStep[]): Suspicion {
    return { happened: happened.replace(/\s*\n\s*/g, ' '), steps, preamble: this.preamble };
  }

  #take({ op, call, tx, transfer, ...options }: WrittenStep): Promise<Outcome> {
    if (typeof op === 'string') return this.api.op(op, options);
    if (typeof call === 'string') return this.api.call(call, options);
    if (typeof tx === 'string') return this.api.tx(tx, options);
    return this.api.transfer(String(transfer), { ...options, value: String(options.value) });
  }
}
