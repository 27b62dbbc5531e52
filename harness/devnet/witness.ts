import type { ChainState, ExtrinsicRef } from '../chain/chain';
import type { ContractRequest } from '../contract/request';

/** An extrinsic, a query, or the dry run in which the bundler refused an operation. */
export type Execution =
  | { readonly mined: ExtrinsicRef }
  | { readonly queried: ContractRequest; readonly state: ChainState }
  | { readonly simulated: ContractRequest; readonly state: ChainState };

export type Run = Execution;

export type Witness = (execution: Execution) => Promise<Run>;
