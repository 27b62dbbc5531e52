import { lazy } from '../base/lazy';
import { isMapping } from '../base/mapping';
import { RULE_IDS } from '../bundler/rules';
import type { CoverageData } from '../coverage/data';
import { AA_CODES } from '../protocol/entry-point';
import { everyChain, type DevnetContext } from './context';
import type { BundleOutcome, Outcome } from './outcome';

const collector = lazy(
  () => require('../coverage/collector') as typeof import('../coverage/collector'),
);

/** The `code` of the EntryPoint's `FailedOp`, however deeply an error wraps it. */
function aaCodeIn(error: unknown): string | undefined {
  if (!isMapping(error)) return undefined;
  const { code } = error;
  if (typeof code === 'string' && Object.hasOwn(AA_CODES, code)) return code;
  return Object.values(error).map(aaCodeIn).find(Boolean);
}

/** Counts the codes and rules that an outcome met, if coverage is on. */
export function countOutcome(devnet: DevnetContext, outcome: Outcome | BundleOutcome): void {
  const { coverage } = devnet.tracing;
  if (!coverage) return;
  for (const { rejection } of 'operations' in outcome ? outcome.operations : [outcome]) {
    if (rejection) coverage.reached(rejection);
  }
  // A step may call the EntryPoint itself, and get one of its codes as an error.
  const code = aaCodeIn(outcome.error);
  if (code) coverage.reached({ code });
}

/** Counts what runs on a devnet from `start` to `finish`, and what it meets of the protocol. */
export class DevnetCoverage {
  readonly #collector = new (collector().CoverageCollector)({ rules: RULE_IDS });
  readonly #chains: readonly DevnetContext[];
  readonly #stops: ((() => void) | undefined)[];

  constructor(devnet: DevnetContext) {
    this.#chains = everyChain(devnet);
    this.#stops = this.#chains.map((each) => this.#listenTo(each));
  }

  #listenTo(devnet: DevnetContext): (() => void) | undefined {
    return devnet.runningBundler?.on((event) => {
      if (event.type === 'reputation') this.#collector.reached({ reputation: event.entry.status });
      if (event.type === 'status' && event.status.status === 'pending') {
        const { status } = devnet.bundler.reputation(event.status.op.sender);
        this.#collector.reached({ reputation: status });
      }
    });
  }

  /** Throws if a coverage build is stale. */
  start(): void {
    for (const devnet of this.#chains) devnet.cover(this.#collector);
  }

  finish(): CoverageData {
    for (const stop of this.#stops) stop?.();
    for (const devnet of this.#chains) devnet.cover(undefined);
    return this.#collector.data();
  }
}
