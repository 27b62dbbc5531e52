import type { Hex } from '../base/bytes';
import { lazy } from '../base/lazy';
import type { Chain, ChainState, ExtrinsicRef, Sandbox } from '../chain/chain';
import type { ContractResult } from '../contract/dry-run';
import type { ContractRequest } from '../contract/request';
import type { CoverageCollector } from '../coverage/collector';
import type { Shadow, ShadowedCall } from '../shadow/shadow';
import type { CallTrace, TraceFrame } from '../trace/call-trace';
import type { BrokenRule, TraceNames } from '../trace/decode-trace';
import { allFrames, type Frame } from '../trace/frame';
import type { Names } from './names';
import { inUnitOf } from './unit';

// Most runs ask for no trace, and should not wait for these to load.
const shadow = lazy(() => require('../shadow/shadow') as typeof import('../shadow/shadow'));
const counting = lazy(() => require('../coverage/count') as typeof import('../coverage/count'));
const annotating = lazy(
  () => require('../toolchain/explain-panics') as typeof import('../toolchain/explain-panics'),
);
const decoding = lazy(
  () => require('../trace/decode-trace') as typeof import('../trace/decode-trace'),
);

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

/** Something that ran. Nothing is spent on its trace until that is asked for. */
export interface Traced {
  readonly trace: Tracer;
}

/** Gives the traces of what runs on a chain, and counts it for coverage if that is on. */
export class Tracing {
  coverage: CoverageCollector | undefined;
  /** Is given the frames of each call that is mined or queried; nothing if it cannot be traced. */
  onFrames: ((roots: readonly Frame[] | undefined) => void) | undefined;
  /** Whether the reason of a trap gets the panic's text and line, which takes two more runs. */
  explainsTraps = true;
  /** The artifact files whose panics a trace could not explain, for lack of a coverage build. */
  readonly unexplained = new Set<string>();
  private readonly names: TraceNames;
  #collected: Tracer[] | undefined;

  constructor(
    private readonly chain: Chain,
    { names, coverage }: { names: TraceNames; coverage?: CoverageCollector | undefined },
  ) {
    this.names = names;
    this.coverage = coverage;
  }

  /** `real` is the call's result, if the caller has it already. */
  mined(ref: ExtrinsicRef, real?: ContractResult): Promise<Traced> {
    return this.#observe(() => shadow().minedCall(this.chain, ref, real), {
      onFrames: this.onFrames,
    });
  }

  /** A dry run that counts for coverage. `state` is what it ran on, by default the latest. */
  async queried(
    request: ContractRequest,
    real?: ContractResult,
    state?: ChainState,
  ): Promise<Traced> {
    const base = state ?? (await this.chain.state());
    return this.#observe(
      async () => shadow().requestedCall(await this.#sandbox(base), request, real),
      { onFrames: this.onFrames },
    );
  }

  /** The dry run that an operation was refused for. Its trace marks the host call that broke a rule. */
  async refused(
    request: ContractRequest,
    state?: ChainState,
    broken?: BrokenRule,
  ): Promise<Traced> {
    const base = state ?? (await this.chain.state());
    return this.#observe(async () => shadow().requestedCall(await this.#sandbox(base), request), {
      broken,
    });
  }

  /** The frames of an extrinsic or a dry run, to explain its failure. None if it has no trace. */
  async replayed(
    ran: ExtrinsicRef | { sandbox: Sandbox; request: ContractRequest },
  ): Promise<Frame[]> {
    if (!this.explainsTraps) return [];
    const call = await ('request' in ran
      ? shadow().requestedCall(ran.sandbox, ran.request)
      : shadow().minedCall(this.chain, ran));
    const run = await call?.shadow();
    return run && !run.problem ? run.roots : [];
  }

  /** One trace of all that some work mines and queries. */
  async traceAll(work: () => Promise<void>): Promise<CallTrace> {
    const tracers: Tracer[] = (this.#collected = []);
    await work().finally(() => (this.#collected = undefined));
    return joinTraces(tracers)();
  }

  async #sandbox(state: ChainState | Sandbox): Promise<Sandbox> {
    return 'copy' in state ? state.copy() : this.chain.sandbox({ block: state.block.hash });
  }

  async #observe(
    find: () => Promise<ShadowedCall | undefined>,
    { onFrames, broken }: { onFrames?: Tracing['onFrames']; broken?: BrokenRule | undefined },
  ): Promise<Traced> {
    const call = lazy(find);
    const { coverage } = this;
    const counted = coverage || onFrames ? await call() : undefined;
    const problem = coverage && counted && (await counting().count(counted, coverage));
    if (problem) coverage?.addProblem(this.#inWords(problem));
    if (counted && onFrames) {
      const run = await counted.shadow();
      onFrames(run.problem ? undefined : run.roots);
    }
    const trace: Tracer = async () => this.#decode(await (await call())?.shadow(), broken);
    this.#collected?.push(trace);
    return { trace };
  }

  async #decode(run: Shadow | undefined, broken?: BrokenRule): Promise<CallTrace> {
    if (run?.problem) return { roots: [], problem: this.#inWords(run.problem.message) };
    const { names } = this;
    const roots = run ? await annotating().explainPanics(run, names) : [];
    for (const frame of roots.flatMap(allFrames)) {
      const file = frame.noStack && names.artifactOf(frame)?.file;
      if (file) this.unexplained.add(file);
    }
    const decode = (root: Frame): TraceFrame =>
      inUnitOf(this.chain, () => decoding().decodeTrace(root, names, broken));
    return { roots: roots.map(decode) };
  }

  /** Puts names in place of addresses and code hashes. */
  #inWords(text: string): string {
    const { names } = this;
    return text
      .replace(/\b5\w{47}\b/g, (address) => names.nameOf(address) ?? address)
      .replace(/\b0x\w{64}\b/g, (hash) => {
        const name = names.artifactOf({ codeHash: hash as Hex })?.name;
        return name === undefined ? hash : `of ${name}`;
      });
  }
}
