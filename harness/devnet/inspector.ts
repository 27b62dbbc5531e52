import type { Hex } from '../base/bytes';
import { lazy } from '../base/lazy';
import type { Chain, ChainState, ExtrinsicRef, Sandbox } from '../chain/chain';
import type { ContractResult } from '../contract/dry-run';
import type { ContractRequest } from '../contract/request';
import type { CoverageCollector } from '../coverage/collector';
import { count } from '../coverage/count';
import { minedCall, requestedCall, type Shadow, type ShadowedCall } from '../shadow/shadow';
import type { CallTrace } from '../trace/call-trace';
import { decodeTrace, type TraceNames } from '../trace/decode-trace';

export interface InspectorOptions {
  names: TraceNames;
  coverage?: CoverageCollector | undefined;
}

/** Something that ran. Nothing is spent on its trace until that is asked for. */
export interface Sighting {
  trace(): Promise<CallTrace>;
}

/** Gives the traces of what runs on a chain, and counts it for coverage if that is on. */
export class Inspector {
  constructor(
    private readonly chain: Chain,
    private readonly options: InspectorOptions,
  ) {}

  /** `real` is the call's result, if the caller has it already. */
  mined(ref: ExtrinsicRef, real?: ContractResult): Promise<Sighting> {
    return this.#see(() => minedCall(this.chain, ref, real), true);
  }

  /** A dry run that counts. `state` is what it ran on, by default the latest. */
  async queried(
    request: ContractRequest,
    real?: ContractResult,
    state?: ChainState,
  ): Promise<Sighting> {
    const met = state ?? (await this.chain.state());
    return this.#see(async () => requestedCall(await this.#sandbox(met), request, real), true);
  }

  /** A dry run that does not count. */
  async simulated(request: ContractRequest, state?: ChainState): Promise<Sighting> {
    const met = state ?? (await this.chain.state());
    return this.#see(async () => requestedCall(await this.#sandbox(met), request), false);
  }

  async #sandbox(state: ChainState | Sandbox): Promise<Sandbox> {
    return 'copy' in state ? state.copy() : this.chain.sandbox({ block: state.block.hash });
  }

  async #see(find: () => Promise<ShadowedCall | undefined>, counts: boolean): Promise<Sighting> {
    const subject = lazy(find);
    const { coverage } = this.options;
    const counted = coverage && counts ? await subject() : undefined;
    const problem = coverage && counted && (await count(counted, coverage));
    if (problem) coverage?.addProblem(this.#inWords(problem));
    return { trace: async () => this.#decode(await (await subject())?.shadow()) };
  }

  #decode(shadow: Shadow | undefined): CallTrace {
    if (shadow?.problem) return { roots: [], problem: this.#inWords(shadow.problem.message) };
    const { names } = this.options;
    return { roots: (shadow?.roots ?? []).map((root) => decodeTrace(root, names)) };
  }

  /** Puts names in place of addresses and code hashes. */
  #inWords(text: string): string {
    const { names } = this.options;
    return text
      .replace(/\b5\w{47}\b/g, (address) => names.nameOf(address) ?? address)
      .replace(/\b0x\w{64}\b/g, (hash) => {
        const name = names.artifactOf({ codeHash: hash as Hex })?.name;
        return name === undefined ? hash : `of ${name}`;
      });
  }
}
