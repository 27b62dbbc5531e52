import { lazy } from '../base/lazy';
import type { Chain, ChainState, ExtrinsicRef } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import type { ContractResult } from '../contract/dry-run';
import type { ContractRequest } from '../contract/request';
import type { CoverageCollector } from '../coverage/collector';
import type { CallTrace } from '../trace/call-trace';
import type { TraceNames } from '../trace/decode-trace';
import { fileOfArtifact } from './declare/artifact-source';
import type { Inspector, Sighting } from './inspector';
import type { Names } from './names';

const probe = lazy(() => require('./inspector') as typeof import('./inspector'));

export type Tracer = () => Promise<CallTrace>;

export function traceNamesOf(names: Names): TraceNames {
  return {
    nameOf: (address) => names.at(address)?.name,
    artifactOf: ({ address, codeHash }) =>
      address ? names.artifactFor(address, codeHash) : names.code.find(codeHash),
    get entryPoint() {
      return names.resolve('entryPoint');
    },
  };
}

export function joinTraces(tracers: readonly Tracer[]): Tracer {
  return async () => {
    const traces: CallTrace[] = [];
    for (const trace of tracers) traces.push(await trace());
    const problem = traces.find((trace) => trace.problem)?.problem;
    return { roots: traces.flatMap(({ roots }) => roots), ...(problem && { problem }) };
  };
}

/** Is told of all that runs. Without coverage it does nothing until a trace is asked for. */
export class Tracing {
  #coverage: CoverageCollector | undefined;

  constructor(
    private readonly chain: Chain,
    private readonly names: Names,
  ) {}

  /** Counts what runs from now on, or with `undefined` stops counting. */
  cover(coverage: CoverageCollector | undefined): void {
    this.#coverage = coverage;
    for (const name of coverage ? this.names.names() : []) {
      const artifact = this.names.find(name)?.artifact;
      if (artifact) this.track(artifact);
    }
  }

  /** Makes code known wherever it runs, and makes it count even if it never does. */
  track(artifact: Artifact): void {
    this.names.code.add(artifact);
    const file = fileOfArtifact(artifact);
    if (file) this.#coverage?.addArtifact(artifact, file);
  }

  mined(ref: ExtrinsicRef, result?: ContractResult): Promise<Tracer> {
    return this.#see((inspector) => inspector.mined(ref, result));
  }

  queried(request: ContractRequest, result: ContractResult, state: ChainState): Promise<Tracer> {
    return this.#see((inspector) => inspector.queried(request, result, state));
  }

  /** A dry run of the bundler's, which does not count. */
  simulated(request: ContractRequest, state: ChainState): Promise<Tracer> {
    return this.#see((inspector) => inspector.simulated(request, state));
  }

  async #see(look: (inspector: Inspector) => Promise<Sighting>): Promise<Tracer> {
    const { chain, names } = this;
    const coverage = this.#coverage;
    const sighting = lazy(() =>
      look(new (probe().Inspector)(chain, { names: traceNamesOf(names), coverage })),
    );
    if (coverage) await sighting();
    return async () => (await sighting()).trace();
  }
}
