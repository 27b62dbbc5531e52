import type { ProbedBuild } from './probes/instrument';
import type { Signal, Exchange } from './probes/signal';

/** What a build's probes cost on one runtime, in ref_time. They are measured, not modelled. */
export interface ProbeCosts {
  /** From the start of a frame to the reading of the meter in its first signal. */
  entry: number;
  /** From the start of a later exchange to its reading. */
  head: number;
  /** From the reading to the end of an exchange that asks for nothing. */
  tail: number;
  read: number;
  readByte: number;
  /** Of each wrapper. Its first call in a frame also pays for translating it. */
  wrappers: { first: number; later: number }[];
}

/** The meter when an exchange is over. */
export function gasAfter(signal: Signal, costs: ProbeCosts): number {
  const reading = signal.reads * costs.read + signal.bytesRead * costs.readByte;
  return signal.gasLeft - costs.tail - reading;
}

/** Collects the readings of `calibrateBody`. */
export class Calibration {
  readonly #readings: number[] = [];

  constructor(private readonly build: ProbedBuild) {}

  *onSignal(signal: Signal): Exchange {
    const count = this.#readings.push(signal.gasLeft);
    if (count === 2) yield { at: 0, length: 0 };
    if (count === 3) yield { at: 0, length: this.build.headerLength };
    return 'proceed';
  }

  costs(): ProbeCosts {
    const gap = (index: number): number =>
      (this.#readings[index] ?? 0) - (this.#readings[index + 1] ?? 0);
    const bare = gap(0);
    const extra = (index: number): number => gap(index) - bare;
    const [read, header, marker] = [extra(1), extra(2), extra(3)];
    const tail = header + marker;
    return {
      entry: gap(4) - tail,
      head: bare - tail,
      tail,
      read,
      readByte: (header - read) / this.build.headerLength,
      wrappers: this.build.wrapped.map((_, order) => ({
        first: extra(6 + 2 * order),
        later: extra(7 + 2 * order),
      })),
    };
  }
}
