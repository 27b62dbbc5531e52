import { gasAfter, type ProbeCosts } from './probe-costs';
import type { Signal } from './probes/signal';

/**
 * The ref_time that one frame would have without probes. The shadow's own meter has far more:
 * whatever it loses between two exchanges is the contract's, and the rest is overhead.
 */
export class Meter {
  used = 0;
  /** The shadow's own meter, when the contract's code last took over. */
  resumedAt = 0;
  readonly #translated = new Set<number>();

  constructor(
    readonly limit: number,
    private readonly costs: ProbeCosts,
    /** Calibration has run every wrapper already. */
    private readonly calibrated: boolean,
  ) {}

  get left(): number {
    return this.limit - this.used;
  }

  /** The ref_time since the last exchange. `wrapper` is the one that was just entered, if any. */
  spentUntil(signal: Signal, wrapper?: number): number {
    const spent = this.resumedAt - signal.gasLeft - this.costs.head;
    if (wrapper === undefined) return spent;
    const { first = 0, later = 0 } = this.costs.wrappers[wrapper] ?? {};
    const isFirst = !this.calibrated && !this.#translated.has(wrapper);
    this.#translated.add(wrapper);
    return spent - (isFirst ? first : later);
  }

  resume(signal: Signal): void {
    this.resumedAt = gasAfter(signal, this.costs);
  }
}
